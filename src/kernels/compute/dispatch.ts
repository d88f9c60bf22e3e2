import { Layout } from '../../ir/layout.ts';
import type { Func } from '../../ir/node.ts';
import { Access } from '../../ir/ops.ts';
import { Type } from '../../ir/types.ts';
import { buildRoutine } from '../routine.ts';

/** The most workgroups that one job runs. */
export const MAX_JOB_GROUPS = 2 ** 30;

/**
 * The arguments of a dispatch. A direct one of up to MAX_JOB_GROUPS workgroups is a job of the
 * compute routine, with an item for each workgroup. Any other is a one-item job of the launcher.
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

/** Builds the routine that starts indirect and huge dispatches. One serves all pipelines. */
export function buildLauncher(): Func {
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
      launched.set('firstGroup', first);
      const count = b.toInt(b.min(b.sub(total, first), MAX_JOB_GROUPS));
      const routine = recorded.get('routine');
      b.call(Type.Void, worker.get('parallel'), [routine, copy, count, worker.address]);
    });
  });
}
