// The one serial part of a pass: cuts its draws into batches, and runs them in rounds.
import type { Builder } from '../../../ir/builder.ts';
import type { Func, Node } from '../../../ir/node.ts';
import { Access } from '../../../ir/ops.ts';
import { Type } from '../../../ir/types.ts';
import { buildRoutine, type Worker } from '../../routine.ts';
import { DrawLayout, PassLayout, PatchLayout, ProgramLayout, type RecordOf } from '../layouts.ts';
import { type Batch, type BatchFields, divideUp, type Program, Round } from './round.ts';

type Draw = RecordOf<typeof DrawLayout>;

/** What the draws of a pass need beyond the usual. */
export interface PlannerState {
  readonly tessellates: boolean;
  readonly captures: boolean;
}

/** Counts from zero to an unsigned I32, in 64 bits so that no step wraps. */
function countTo(b: Builder, end: Node, step: Node, build: (index: Node) => void): void {
  b.for(0, b.convertU(end, Type.I64), b.convertU(step, Type.I64), (at) => build(b.toInt(at)));
}

function commandCountOf(b: Builder, draw: Draw): Node {
  const count = b.variable(draw.get('commandCount'));
  b.if(b.ne(draw.get('countAddress'), 0), () => {
    count.set(b.minU(count.get(), b.load(Type.I32, draw.get('countAddress'))));
  });
  b.if(b.ne(draw.get('condition'), 0), () => {
    const holds = b.ne(b.load(Type.I32, draw.get('condition')), 0);
    count.set(b.select(b.xor(holds, b.eq(draw.get('conditionInverted'), 0)), 0, count.get()));
  });
  return count.get();
}

class Planner {
  private readonly round: Round;
  /** Batches of patches. Once their levels are known, each patch is planned like a draw. */
  private readonly patches: Round | null;

  constructor(
    private readonly b: Builder,
    private readonly state: PlannerState,
    private readonly pass: RecordOf<typeof PassLayout>,
    private readonly worker: Worker,
  ) {
    this.round = new Round(b, pass, worker, worker.get('queueData'), () => this.runRound());
    const drainPatches = (): void => {
      this.expandPatches();
      this.round.finish();
    };
    const patchWorkspace = this.round.workspace.get('patchWorkspace');
    this.patches = state.tessellates
      ? new Round(b, pass, worker, patchWorkspace, drainPatches)
      : null;
  }

  plan(): void {
    const { b, patches } = this;
    const next = b.variable(this.pass.get('firstDraw'));
    b.loop((done) => {
      b.jumpIf(b.eq(next.get(), 0), done);
      const draw = DrawLayout.at(b, next.get(), Access.ReadOnly);
      const program = ProgramLayout.at(b, draw.get('program'), Access.ReadOnly);
      const planPatches = (): void => {
        this.planDraw(patches!, draw, program);
        this.expandPatches();
      };
      const tessellates = patches ? b.ne(program.get('evaluation'), 0) : b.bool(false);
      b.if(tessellates, planPatches, () => this.planDraw(this.round, draw, program));
      next.set(draw.get('next'));
    });
    this.runRound();
  }

  private callIfSet(routine: Node, batch: Batch, scratch: Node): void {
    const { b } = this;
    b.if(b.ne(routine, 0), () =>
      b.call(Type.Void, routine, [batch.address, this.worker.address, scratch]),
    );
  }

  private runRound(): void {
    const { b, round } = this;
    round.runGeometry();
    if (this.state.captures) {
      round.forEachBatch((batch) => {
        this.callIfSet(ProgramLayout.at(b, batch.get('program')).get('capture'), batch, b.i64(0));
      });
    }
    round.runTiles();
  }

  /** Commands are VkDrawIndirectCommand or VkDrawIndexedIndirectCommand. */
  private planDraw(round: Round, draw: Draw, program: Program): void {
    const { b } = this;
    const indexed = program.get('indexed');
    countTo(b, commandCountOf(b, draw), b.i32(1), (drawIndex) => {
      const command = b.address(draw.get('commands'), drawIndex, draw.get('commandStride'));
      const [count, instances, first, fourth] = [0, 4, 8, 12].map((at) =>
        b.load(Type.I32, command, at),
      );
      const baseVertex = b.select(b.ne(indexed, 0), fourth, first);
      const baseInstance = b.load(Type.I32, b.address(command, indexed, 4), 12);
      b.forEachBit(draw.get('viewMask'), (view) => {
        countTo(b, instances, b.i32(1), (instance) => {
          const fields = {
            draw: draw.address,
            drawIndex,
            first,
            baseVertex,
            baseInstance,
            view,
            instance,
          };
          this.planBatches(round, program, count, fields);
        });
      });
    });
  }

  private planBatches(round: Round, program: Program, total: Node, fields: BatchFields): void {
    const { b } = this;
    const strip = b.stackSlot(8);
    b.store(strip, 0, b.i64(0));
    countTo(b, total, program.get('batchSpan'), (begin) => {
      const span = b.minU(b.sub(total, begin), program.get('batchSpan'));
      const primitives = divideUp(b, span, program.get('primitiveStep'));
      const batch = round.addBatch(program, primitives, {
        ...fields,
        begin,
        end: b.add(begin, span),
        total,
      });
      this.callIfSet(program.get('findRestarts'), batch, strip);
    });
  }

  private expandPatches(): void {
    const { b } = this;
    const patches = this.patches!;
    patches.runGeometry();
    patches.forEachBatch((batch) => {
      const program = ProgramLayout.at(b, batch.get('program'), Access.ReadOnly);
      const evaluation = ProgramLayout.at(b, program.get('evaluation'), Access.ReadOnly);
      b.for(0, batch.get('primitiveCount'), 1, (index) => {
        const patch = b.address(batch.get('triangles'), index, program.get('patchBytes'));
        const fields = { draw: batch.get('draw'), view: batch.get('view'), patch };
        this.planBatches(
          this.round,
          evaluation,
          PatchLayout.at(b, patch, Access.Plain).get('primitives'),
          fields,
        );
      });
    });
    patches.forgetBatches();
  }
}

/** The routine of a job of one item, whose arguments are a PassLayout record. */
export function buildPlanner(state: PlannerState): Func {
  return buildRoutine('render pass', (b, { args, worker }) => {
    new Planner(b, state, PassLayout.at(b, args), worker).plan();
  });
}
