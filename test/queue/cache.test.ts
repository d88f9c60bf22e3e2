import {
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { Access } from '../../src/ir/ops.ts';
import { Type } from '../../src/ir/types.ts';
import { buildRoutine } from '../../src/kernels/routine.ts';
import { cacheFolder, DiskCache } from '../../src/queue/cache/disk.ts';
import { decodeEntries, encodeEntry } from '../../src/queue/cache/entries.ts';
import { fingerprint } from '../../src/queue/cache/fingerprint.ts';
import { Hash } from '../../src/queue/cache/hash.ts';
import { RecentCode } from '../../src/queue/cache/recent.ts';

const keyOf = (index: number) => index.toString(16).padStart(32, '0');
const codeOf = (length: number) => Buffer.from(Array.from({ length }, (_, index) => index * 7));

function temporaryFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), 'scoria-cache-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return folder;
}

test('inputs that differ in one or two bits have different hashes, in every word', () => {
  const digests = [];
  for (let first = 0; first < 96; first++) {
    for (let second = first; second < 96; second++) {
      const bytes = new Uint8Array(12);
      for (const bit of [first, second]) bytes[bit >> 3] |= 1 << (bit & 7);
      digests.push(new Hash().bytes(bytes).digest());
    }
  }
  for (const offset of [0, 4, 8, 12]) {
    expect(new Set(digests.map((digest) => digest.readInt32LE(offset))).size).toBe(digests.length);
  }
});

test('a fingerprint follows every part of a function, and nothing else', () => {
  const usual = {
    constant: 1,
    offset: 0,
    lane: 0,
    access: Access.Plain,
    leave: false,
    swap: false,
  };
  function print(changes: Partial<typeof usual>, name = 'routine'): string {
    const { constant, offset, lane, access, leave, swap } = { ...usual, ...changes };
    const func = buildRoutine(name, (b, { args, begin, end }) => {
      b.loop((exit, repeat) => {
        const value = b.swizzle(b.load(Type.VI32, args, offset, access), () => lane);
        b.store(b.add(args, constant), 0, value);
        b.jumpIf(swap ? b.lt(end, begin) : b.lt(begin, end), leave ? exit : repeat);
      });
    });
    return fingerprint(func);
  }
  const changes = [
    {},
    { constant: 2 },
    { constant: 2 ** 32 + 1 },
    { offset: 4 },
    { lane: 1 },
    { access: Access.Volatile },
    { leave: true },
    { swap: true },
  ];
  expect(new Set(changes.map((change) => print(change))).size).toBe(changes.length);
  expect(print({}, 'another name')).toBe(print({}));
});

test('a cut or corrupt entry is dropped, and those before it are kept', () => {
  const [first, second] = [1, 2].map((index) => encodeEntry(keyOf(index), codeOf(20 + index)));
  const keysOf = (tail: Buffer) => [...decodeEntries(Buffer.concat([first, tail])).keys()];
  expect(keysOf(second)).toEqual([keyOf(1), keyOf(2)]);
  for (let at = 0; at < second.length; at++) {
    const corrupt = Buffer.from(second);
    corrupt[at] ^= 1;
    expect(keysOf(corrupt)).toEqual([keyOf(1)]);
    expect(keysOf(second.subarray(0, at))).toEqual([keyOf(1)]);
  }
});

test('the memory cache forgets what was used least recently', () => {
  const cache = new RecentCode(20);
  cache.set('a', codeOf(10));
  cache.set('b', codeOf(10));
  cache.get('a');
  cache.set('c', codeOf(10));
  expect(['a', 'b', 'c'].filter((key) => cache.get(key))).toEqual(['a', 'c']);
});

test('the disk cache gives back what another wrote, unless the file was damaged or renamed', () => {
  const folder = temporaryFolder();
  const open = () => new DiskCache(folder, 2 ** 20);
  open().set(keyOf(1), codeOf(100));
  expect(open().get(keyOf(1))).toEqual(codeOf(100));

  const bytes = readFileSync(join(folder, '00', keyOf(1)));
  writeFileSync(join(folder, '00', keyOf(2)), bytes);
  writeFileSync(join(folder, '00', keyOf(1)), bytes.subarray(0, -1));
  expect([open().get(keyOf(1)), open().get(keyOf(2))]).toEqual([undefined, undefined]);
});

test("the disk cache stays within its size, and removes nobody else's files", () => {
  const folder = temporaryFolder();
  const shard = join(folder, '00');
  mkdirSync(shard);
  writeFileSync(join(shard, 'notes.txt'), '');
  const cache = new DiskCache(folder, 256 * 1000);
  for (let index = 0; index < 30; index++) cache.set(keyOf(index), codeOf(200));
  const names = readdirSync(shard);
  const bytes = names.reduce((sum, name) => sum + statSync(join(shard, name)).size, 0);
  expect(bytes).toBeLessThanOrEqual(1000);
  expect(names).toEqual(expect.arrayContaining(['notes.txt', keyOf(29)]));
});

test('a folder that cannot be made costs only a miss', () => {
  const file = join(temporaryFolder(), 'file');
  writeFileSync(file, '');
  const cache = new DiskCache(file, 2 ** 20);
  cache.set(keyOf(1), codeOf(10));
  expect(cache.get(keyOf(1))).toBeUndefined();
});

test.each([
  ['off', { HOME: '/h' }, undefined],
  ['/chosen', { HOME: '/h' }, '/chosen'],
  ['', { XDG_CACHE_HOME: '/x', HOME: '/h' }, '/x/scoria'],
  ['', { XDG_CACHE_HOME: 'relative', HOME: '/h' }, '/h/.cache/scoria'],
  ['', {}, undefined],
])('SCORIA_CACHE=%s with %o selects %s', (setting, environment, folder) => {
  expect(cacheFolder(setting, environment)).toBe(folder);
});
