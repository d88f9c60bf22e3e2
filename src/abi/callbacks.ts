// TypeScript functions that worker threads call, through `Worker.callback` or a job.
import { readU64, writeU64 } from './memory.ts';

/** The arguments and the result are 64-bit words, exact up to 2^53. */
export type WorkerCallback = (a: number, b: number, c: number) => number | void;

/** The runtime calls this id with a queue and a job's tag when a submission times out. */
export const TIMEOUT_CALLBACK = 0;

const callbacks = new Map<number, WorkerCallback>();
let nextId = TIMEOUT_CALLBACK + 1;

/** If the callback throws, the error is reported, the queue is lost and the result is 0. */
export function registerCallback(callback: WorkerCallback, id = nextId++): number {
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
