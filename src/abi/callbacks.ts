// TypeScript functions that worker threads call, through `Worker.callback` or a job.
import { readU64, writeU64 } from './memory.ts';

/** The arguments and the result are 64-bit words, exact up to 2^53. */
export type WorkerCallback = (a: number, b: number, c: number) => number | void;

const callbacks = new Map<number, WorkerCallback>();
let nextId = 1;

/** If the callback throws, the error is reported, its routine is abandoned and the queue is lost. */
export function registerCallback(callback: WorkerCallback): number {
  const id = nextId++;
  callbacks.set(id, callback);
  return id;
}

export function unregisterCallback(id: number): void {
  callbacks.delete(id);
}

/** Runs a callback whose id and arguments are in four slots, and puts its result in the first. */
export function runCallback(slots: number): void {
  const id = readU64(slots);
  const callback = callbacks.get(id);
  if (!callback) throw new Error(`Callback ${id} is not registered`);
  writeU64(slots, callback(readU64(slots + 8), readU64(slots + 16), readU64(slots + 24)) ?? 0);
}
