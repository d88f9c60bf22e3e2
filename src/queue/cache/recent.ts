import type { CodeStore } from './entries.ts';

/** Keeps the most recently used code, up to a number of bytes. */
export class RecentCode implements CodeStore {
  /** The least recently used is first. */
  private readonly entries = new Map<string, Uint8Array>();
  private bytes = 0;

  constructor(private readonly capacity: number) {}

  get(fingerprint: string): Uint8Array | undefined {
    const code = this.entries.get(fingerprint);
    if (code) this.set(fingerprint, code);
    return code;
  }

  set(fingerprint: string, code: Uint8Array): void {
    this.drop(fingerprint);
    this.entries.set(fingerprint, code);
    this.bytes += code.length;
    for (const oldest of this.entries.keys()) {
      if (this.bytes <= this.capacity) break;
      this.drop(oldest);
    }
  }

  private drop(fingerprint: string): void {
    this.bytes -= this.entries.get(fingerprint)?.length ?? 0;
    this.entries.delete(fingerprint);
  }
}
