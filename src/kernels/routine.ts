import { Builder } from '../ir/builder.ts';
import { Layout, type RecordAt } from '../ir/layout.ts';
import { Func, type Node } from '../ir/node.ts';
import { Type } from '../ir/types.ts';

const workerFields = {
  /** Unique among the threads of one job, and below `threadCount`. */
  index: Type.I32,
  threadCount: Type.I32,
  /** The address of a word that is not zero once the submission must stop. */
  abortFlag: Type.I64,
  queueData: Type.I64,
  /** `parallel(routine, args, count, worker)` runs a job from inside a job of one item. */
  parallel: Type.I64,
  /** `callback(id, a, b, c)` enters TypeScript. */
  callback: Type.I64,
  memcpy: Type.I64,
  memset: Type.I64,
  /** `now()` gives the time in nanoseconds. */
  now: Type.I64,
};

/** What the native thread that runs a routine offers it. */
export const WorkerLayout = new Layout(workerFields);

export type Worker = RecordAt<keyof typeof workerFields>;

export interface RoutineParams {
  readonly args: Node;
  /** The routine does items `begin` up to, but not including, `end`. */
  readonly begin: Node;
  readonly end: Node;
  readonly worker: Worker;
}

/** Builds a function that a job can run. */
export function buildRoutine(
  name: string,
  build: (b: Builder, params: RoutineParams) => void,
): Func {
  const func = new Func(name, [Type.I64, Type.I32, Type.I32, Type.I64]);
  const b = new Builder(func);
  const [args, begin, end, worker] = func.params;
  build(b, { args, begin, end, worker: WorkerLayout.at(b, worker) });
  b.return();
  return func;
}
