import { Layout } from '../../ir/layout.ts';
import type { Func, Node } from '../../ir/node.ts';
import { Access } from '../../ir/ops.ts';
import { Type } from '../../ir/types.ts';
import { buildRoutine } from '../routine.ts';
import { runFasterWay } from './race.ts';

/** The most workgroups that one job runs. */
export const MAX_JOB_GROUPS = 2 ** 30;

/**
 * The arguments of a dispatch. Most direct ones are a job of the compute routine, with an item for
 * each workgroup. Any other is a one-item job of the launcher.
 */
export const DispatchLayout = new Layout({
  /** The address of a BoundSetsLayout record. */
  boundSets: Type.I64,
  pushConstants: Type.I64,
  groupCount: [Type.I32, 3],
  baseGroup: [Type.I32, 3],
  /** Zero when recorded. The launcher sets it to the workgroup that a job's item 0 stands for. */
  firstGroup: Type.I64,
  /** For the launcher: the compute routine. */
  routine: Type.I64,
  /** For the launcher: the address of three words that replace `groupCount`, or zero. */
  indirect: Type.I64,
});

/**
 * Builds the routine that starts indirect and huge dispatches, and those that `mayContend`. It
 * serves all pipelines.
 */
export function buildLauncher(mayContend: boolean): Func {
  return buildRoutine('dispatch launcher', (b, { args, worker }) => {
    // The recording may be running on another queue too, so only a copy is changed.
    const copy = b.stackSlot(DispatchLayout.size);
    for (let offset = 0; offset < DispatchLayout.size; offset += 8) {
      b.store(copy, offset, b.load(Type.I64, args, offset));
    }
    const recorded = DispatchLayout.at(b, args);
    const launched = DispatchLayout.at(b, copy, Access.Plain);
    const indirect = recorded.get('indirect');
    const counts = b.select(b.eq(indirect, 0), recorded.addressOf('groupCount'), indirect);
    let total = b.i64(1);
    for (let axis = 0; axis < 3; axis++) {
      const count = b.load(Type.I32, counts, axis * 4);
      launched.set('groupCount', count, axis);
      total = b.mul(total, b.convertU(count, Type.I64));
    }
    b.for(b.i64(0), total, MAX_JOB_GROUPS, (first) => {
      b.returnIf(b.ne(b.load(Type.I32, worker.get('abortFlag'), 0, Access.Volatile), 0));
      const count = b.toInt(b.min(b.sub(total, first), MAX_JOB_GROUPS));
      const routine = recorded.get('routine');
      const together = (offset: Node, groups: Node): void => {
        launched.set('firstGroup', b.address(first, offset));
        b.call(Type.Void, worker.get('parallel'), [routine, copy, groups, worker.address]);
      };
      const alone = (offset: Node, groups: Node): void => {
        launched.set('firstGroup', b.address(first, offset));
        b.call(Type.Void, routine, [copy, b.i32(0), groups, worker.address]);
      };
      if (mayContend) runFasterWay(b, worker, count, { together, alone });
      else together(b.i32(0), count);
    });
  });
}
