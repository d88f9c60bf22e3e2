// A hash table of access routines, which generated code reads and TypeScript adds to.
import { mapPages } from '../../abi/allocation.ts';
import { registerCallback } from '../../abi/callbacks.ts';
import { readU32, writeU32 } from '../../abi/memory.ts';
import type { Builder } from '../../ir/builder.ts';
import { Layout } from '../../ir/layout.ts';
import type { Func, Node } from '../../ir/node.ts';
import { Access } from '../../ir/ops.ts';
import { Type } from '../../ir/types.ts';
import { writeRecord } from '../records.ts';
import type { Worker } from '../routine.ts';
import { buildAccessRoutine } from './routine-call.ts';

const BUCKET_BITS = 10;
const MULTIPLIER = 0x9e3779b1;
const TABLE_BYTES = 4 * 2 ** 20;

/** Links are 32-bit offsets into the table, so that one store publishes an entry. Zero is none. */
const HeaderLayout = new Layout({ callback: Type.I64, buckets: [Type.I32, 2 ** BUCKET_BITS] });
const EntryLayout = new Layout({ keys: [Type.I32, 3], next: Type.I32, routine: Type.I64 });

/** Compiles a function once for each name, and gives its address. */
export type Compile = (name: string, build: () => Func) => number;

/** Creates a table that lasts as long as the process, and gives its address. */
export function createRoutineTable(compile: Compile): number {
  const table = mapPages(TABLE_BYTES);
  const listed = new Set<number>();
  let end = HeaderLayout.size;

  const callback = registerCallback((viewKey, samplerKey, operationKey) => {
    const keys = [viewKey, samplerKey, operationKey];
    const build = (): Func => buildAccessRoutine({ viewKey, samplerKey }, operationKey);
    const routine = compile(`image ${keys.join()}`, build);
    // Several threads may miss at once. With a full table, they just keep asking.
    if (!listed.has(routine) && end + EntryLayout.size <= TABLE_BYTES) {
      const hash = keys.reduce((mixed, key) => Math.imul(mixed ^ key, MULTIPLIER), 0);
      const bucket = table + HeaderLayout.offset.buckets + 4 * (hash >>> (32 - BUCKET_BITS));
      writeRecord(EntryLayout, table + end, { keys, next: readU32(bucket), routine });
      writeU32(bucket, end);
      listed.add(routine);
      end += EntryLayout.size;
    }
    return routine;
  });
  return writeRecord(HeaderLayout, table, { callback });
}

/** The routine for a view key, a sampler key and an operation key, or zero if it cannot be built. */
export function findRoutine(b: Builder, table: Node, keys: readonly Node[], worker: Worker): Node {
  const header = HeaderLayout.at(b, table, Access.Volatile);
  const hash = keys.reduce((mixed, key) => b.mul(b.xor(mixed, key), MULTIPLIER), b.i32(0));
  const link = b.variable(header.get('buckets', b.shrU(hash, 32 - BUCKET_BITS)));
  const routine = b.variable(b.i64(0));
  b.loop((exit) => {
    b.rarely(b.eq(link.get(), 0), () => {
      const args = [header.get('callback'), ...keys.map((key) => b.convertU(key, Type.I64))];
      routine.set(b.call(Type.I64, worker.get('callback'), args));
      b.jump(exit);
    });
    const entry = EntryLayout.at(b, b.address(table, link.get()), Access.Plain);
    const differences = keys.map((key, index) => b.xor(key, entry.get('keys', index)));
    routine.set(entry.get('routine'));
    b.jumpIf(
      b.eq(
        differences.reduce((all, next) => b.or(all, next)),
        0,
      ),
      exit,
    );
    link.set(entry.get('next'));
  });
  return routine.get();
}
