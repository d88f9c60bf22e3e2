import { settings } from '../../abi/settings.ts';
import type { Func } from '../../ir/node.ts';
import { cacheFolder, DiskCache } from './disk.ts';
import type { CodeStore } from './entries.ts';
import { fingerprint } from './fingerprint.ts';
import { RecentCode } from './recent.ts';

const RECENT_BYTES = 4 * 2 ** 20;
const DISK_BYTES = 256 * 2 ** 20;

const recent = new RecentCode(RECENT_BYTES);
const folder = cacheFolder(settings.cache, process.env);
const disk = folder === undefined ? undefined : new DiskCache(folder, DISK_BYTES);

/** Finds a function's code in memory, in `store` or on disk, or else compiles it and keeps it. */
export function cachedCompile(
  func: Func,
  compile: (func: Func) => Uint8Array,
  store?: CodeStore,
): Uint8Array {
  if (!store && !disk) return compile(func);
  const key = fingerprint(func);
  let code = recent.get(key) ?? store?.get(key) ?? disk?.get(key);
  if (!code) {
    code = compile(func);
    disk?.set(key, code);
  }
  // A copy of its own: the bytes may be a view of a much larger buffer.
  if (code.length < code.buffer.byteLength) code = new Uint8Array(code);
  recent.set(key, code);
  store?.set(key, code);
  return code;
}
