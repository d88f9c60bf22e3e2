import {
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { isAbsolute, join } from 'node:path';
import { type CodeStore, decodeEntries, encodeEntry } from './entries.ts';

/** A fingerprint's first byte chooses its shard. */
const SHARDS = 256;
/** Only files with such names are ever removed, whatever else the folder holds. */
const OWN_FILE = /^[0-9a-f]{32}(\.\d+)?$/;

/** The folder that SCORIA_CACHE selects, if any. */
export function cacheFolder(setting: string, environment: NodeJS.ProcessEnv): string | undefined {
  if (setting) return setting === 'off' ? undefined : setting;
  const { XDG_CACHE_HOME = '', HOME = '' } = environment;
  if (isAbsolute(XDG_CACHE_HOME)) return join(XDG_CACHE_HOME, 'scoria');
  return isAbsolute(HOME) ? join(HOME, '.cache', 'scoria') : undefined;
}

/**
 * A file for each routine. Each shard has its share of the capacity, so making room never lists
 * more than one small folder. Any failure is a miss.
 */
export class DiskCache implements CodeStore {
  private readonly shardCapacity: number;

  constructor(
    private readonly folder: string,
    capacity: number,
  ) {
    this.shardCapacity = capacity / SHARDS;
  }

  get(fingerprint: string): Uint8Array | undefined {
    try {
      const path = join(this.shardOf(fingerprint), fingerprint);
      if (!statSync(path, { throwIfNoEntry: false })?.isFile()) return undefined;
      return decodeEntries(readFileSync(path)).get(fingerprint);
    } catch {
      return undefined;
    }
  }

  set(fingerprint: string, code: Uint8Array): void {
    const entry = encodeEntry(fingerprint, code);
    if (entry.length > this.shardCapacity) return;
    const shard = this.shardOf(fingerprint);
    const path = join(shard, fingerprint);
    // Other processes see a whole file or none.
    const draft = `${path}.${process.pid}`;
    try {
      mkdirSync(shard, { recursive: true, mode: 0o700 });
      shrink(shard, this.shardCapacity - entry.length);
      writeFileSync(draft, entry, { flag: 'wx', mode: 0o600 });
      renameSync(draft, path);
    } catch {
      // The routine is compiled again next time.
    }
  }

  private shardOf(fingerprint: string): string {
    return join(this.folder, fingerprint.slice(0, 2));
  }
}

/** Keeps the newest files that fit in `bytes`. */
function shrink(shard: string, bytes: number): void {
  const files = readdirSync(shard)
    .filter((name) => OWN_FILE.test(name))
    .map((name) => ({ path: join(shard, name), stats: statSync(join(shard, name)) }))
    .sort((a, b) => b.stats.mtimeMs - a.stats.mtimeMs);
  for (const { path, stats } of files) {
    bytes -= stats.size;
    if (bytes < 0) rmSync(path, { force: true });
  }
}
