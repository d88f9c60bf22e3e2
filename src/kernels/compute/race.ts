// Threads that update one word pass its cache line back and forth, and can be many times slower
// together than one is alone. That depends on the data and on the machine, so it is measured.
import type { Builder } from '../../ir/builder.ts';
import type { Node } from '../../ir/node.ts';
import { Type } from '../../ir/types.ts';
import type { Worker } from '../routine.ts';

/** A smaller dispatch gives no time worth comparing. */
export const MIN_RACED_GROUPS = 512;
/** Each way gets this fraction of the workgroups. */
const TRIAL_SHARE = 32;
const TRIAL_STEPS = 8;

/** Runs `count` workgroups from the `first` on. */
type Run = (first: Node, count: Node) => void;

/**
 * Times the first workgroups on all threads and the next on one, which stops as soon as it is
 * behind. The rest go to one thread only if it took under two thirds of the time.
 */
export function runFasterWay(
  b: Builder,
  worker: Worker,
  count: Node,
  ways: { readonly together: Run; readonly alone: Run },
): void {
  const now = (): Node => b.call(Type.I64, worker.get('now'), []);
  const next = b.variable(b.i32(0));
  const advance = (run: Run, groups: Node): void => {
    run(next.get(), groups);
    next.add(groups);
  };
  b.block((done) => {
    b.block((together) => {
      b.jumpIf(b.or(b.lt(count, MIN_RACED_GROUPS), b.eq(worker.get('threadCount'), 1)), together);
      const step = b.divU(count, TRIAL_SHARE * TRIAL_STEPS);
      const start = now();
      advance(ways.together, b.mul(step, TRIAL_STEPS));
      const middle = now();
      const deadline = b.add(middle, b.divU(b.mul(b.sub(middle, start), 2), 3));
      b.for(0, TRIAL_STEPS, 1, () => {
        advance(ways.alone, step);
        b.jumpIf(b.gt(now(), deadline), together);
      });
      ways.alone(next.get(), b.sub(count, next.get()));
      b.jump(done);
    });
    ways.together(next.get(), b.sub(count, next.get()));
  });
}
