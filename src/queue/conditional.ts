import { Layout } from '../ir/layout.ts';
import type { Func } from '../ir/node.ts';
import { Type } from '../ir/types.ts';
import { buildRoutine } from '../kernels/routine.ts';
import type { Encoder, JobSink } from './encoder.ts';
import type { Condition } from './graphics/pass-encoder.ts';
import { sharedRoutine } from './routines.ts';

const GateLayout = new Layout({
  predicate: Type.I64,
  routine: Type.I64,
  args: Type.I64,
  count: Type.I32,
  inverted: Type.I32,
});

function buildGate(): Func {
  return buildRoutine('conditional job', (b, { args, worker }) => {
    const gate = GateLayout.at(b, args);
    const isSet = b.select(b.ne(b.load(Type.I32, gate.get('predicate')), 0), 1, 0);
    b.returnIf(b.eq(isSet, gate.get('inverted')));
    const job = [gate.get('routine'), gate.get('args'), gate.get('count')];
    b.call(Type.Void, worker.get('parallel'), [...job, worker.address]);
  });
}

/** Appends jobs that run only if the condition holds when their turn comes. */
export function conditionalJobs(encoder: Encoder, condition: Condition): JobSink {
  const test = { predicate: condition.address, inverted: condition.inverted ? 1 : 0 };
  return {
    record: (layout, values) => encoder.record(layout, values),
    job(routine, args, count, tag) {
      const gate = encoder.record(GateLayout, { ...test, routine, args, count });
      encoder.job(sharedRoutine('conditional job', buildGate), gate, 1, tag);
    },
  };
}
