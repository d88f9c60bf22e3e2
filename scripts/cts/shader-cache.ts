// Compiling the cases' shaders takes much of a run, so the suite's own cache is kept between runs.
// The suite cannot share that file among processes: each works on a copy, and the last one wins.
import { copyFileSync, existsSync, mkdirSync, renameSync } from 'node:fs';
import { basename, join } from 'node:path';
import type { Suite } from './suite.ts';

export class ShaderCache {
  private readonly kept: string;
  private readonly copy: string;

  constructor(
    private readonly suite: Suite,
    group: string,
    private readonly sessionFolder: string,
  ) {
    this.kept = join(suite.cacheFolder, `${group}.shaders`);
    this.copy = join(sessionFolder, 'shaders.bin');
    if (existsSync(this.kept)) copyFileSync(this.kept, this.copy);
  }

  get arguments(): string[] {
    return [`--deqp-shadercache-filename=${this.copy}`, '--deqp-shadercache-truncate=disable'];
  }

  /** Not for a process that was killed during a case: it may have written half an entry. */
  keep(): void {
    if (!existsSync(this.copy)) return;
    const draft = `${this.kept}.${basename(this.sessionFolder)}`;
    mkdirSync(this.suite.cacheFolder, { recursive: true });
    copyFileSync(this.copy, draft);
    renameSync(draft, this.kept);
  }
}
