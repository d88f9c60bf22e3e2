// The one serial part of a pass: cuts its draws into batches, and runs them in rounds.
import type { Builder, Variable } from '../../../ir/builder.ts';
import type { Func, Node } from '../../../ir/node.ts';
import { Access } from '../../../ir/ops.ts';
import { LANES, Type } from '../../../ir/types.ts';
import { buildRoutine, type Worker } from '../../routine.ts';
import {
  BATCH_STRIDE,
  BatchLayout,
  DrawLayout,
  PassLayout,
  ProgramLayout,
  type RecordOf,
  TriangleLayout,
  WorkspaceLayout,
} from '../layouts.ts';
import { CACHE_LINE, CHUNK_BATCHES } from '../limits.ts';

/** Enough chunks that threads finish together. */
const CHUNKS_PER_THREAD = 16;

type BatchFields = Partial<Record<keyof typeof BatchLayout.offset, Node>>;

/** The batches that wait for the next round, and their memory. */
class Round {
  private readonly workspace: RecordOf<typeof WorkspaceLayout>;
  private readonly count: Variable;
  private readonly free: Variable;

  constructor(
    private readonly b: Builder,
    private readonly pass: RecordOf<typeof PassLayout>,
    private readonly worker: Worker,
  ) {
    this.workspace = WorkspaceLayout.at(b, worker.get('queueData'), Access.Plain);
    this.workspace.set('pass', pass.address);
    this.count = b.variable(b.i32(0));
    this.free = b.variable(this.workspace.get('arena'));
  }

  /** Takes memory for the worst case, so that no stage can run out. Most of it is never touched. */
  addBatch(
    program: RecordOf<typeof ProgramLayout>,
    primitives: Node,
    fields: BatchFields,
  ): RecordOf<typeof BatchLayout> {
    const { b, workspace } = this;
    const triangles = b.mul(primitives, program.get('triangles'));
    const sizes = {
      corners: b.mul(b.add(primitives, LANES), program.get('cornerBytes')),
      vertices: b.mulAdd(primitives, program.get('vertexBytes'), program.get('spareVertexBytes')),
      tileBoxes: b.mul(b.add(triangles, LANES), 4),
      triangles: b.mul(triangles, TriangleLayout.size),
    };
    const parts = Object.entries(sizes).map(([name, bytes]) => ({
      name: name as keyof typeof sizes,
      bytes: b.and(b.add(bytes, CACHE_LINE - 1), -CACHE_LINE),
    }));
    const end = parts.reduce((at, { bytes }) => b.address(at, bytes), this.free.get());
    const noRoom = b.gt(end, workspace.get('arenaEnd'));
    const tooMany = b.eq(this.count.get(), b.mul(this.pass.get('maxChunks'), CHUNK_BATCHES));
    b.rarely(b.or(noRoom, tooMany), () => this.run());

    const address = b.address(workspace.get('batches'), this.count.get(), BATCH_STRIDE);
    const batch = BatchLayout.at(b, address, Access.Plain);
    for (const { name, bytes } of parts) {
      batch.set(name, this.free.get());
      this.free.set(b.address(this.free.get(), bytes));
    }
    for (const [name, value] of Object.entries(fields)) batch.set(name as keyof BatchFields, value);
    this.count.add(1);
    return batch;
  }

  run(): void {
    const { b, workspace, worker, pass } = this;
    const count = this.count.get();
    const threads = worker.get('threadCount');
    const divideUp = (total: Node, by: Node): Node => b.divU(b.add(total, b.sub(by, 1)), by);
    const wanted = b.min(b.mul(threads, CHUNKS_PER_THREAD), pass.get('maxChunks'));
    const batchesPerChunk = b.clamp(divideUp(count, wanted), 1, CHUNK_BATCHES);
    const chunkCount = divideUp(count, batchesPerChunk);
    workspace.set('batchCount', count);
    workspace.set('batchesPerChunk', batchesPerChunk);
    workspace.set('chunkCount', chunkCount);

    const runPhase = (routine: Node, items: Node): void => {
      workspace.set('nextItem', 0);
      const args = [routine, workspace.address, b.min(items, threads), worker.address];
      b.call(Type.Void, worker.get('parallel'), args);
    };
    b.if(b.gt(count, 0), () => {
      runPhase(pass.get('geometryPhase'), chunkCount);
      runPhase(pass.get('tilePhase'), pass.get('tileCount'));
    });
    b.returnIf(b.ne(b.load(Type.I32, worker.get('abortFlag'), 0, Access.Volatile), 0));
    this.count.set(0);
    this.free.set(workspace.get('arena'));
  }
}

interface Command {
  readonly count: Node;
  readonly instances: Node;
  readonly fields: BatchFields;
}

/** Reads a VkDrawIndirectCommand or a VkDrawIndexedIndirectCommand. */
function readCommand(b: Builder, address: Node, indexed: Node): Command {
  const word = (index: number, from = address): Node => b.load(Type.I32, from, index * 4);
  const fields = {
    first: word(2),
    baseVertex: b.select(b.ne(indexed, 0), word(3), word(2)),
    baseInstance: word(3, b.address(address, indexed, 4)),
  };
  return { count: word(0), instances: word(1), fields };
}

/** Counts from zero to an unsigned I32, in 64 bits so that no step wraps. */
function countTo(b: Builder, end: Node, step: Node, build: (index: Node) => void): void {
  b.for(0, b.convertU(end, Type.I64), b.convertU(step, Type.I64), (at) => build(b.toInt(at)));
}

function planInstance(
  b: Builder,
  round: Round,
  program: RecordOf<typeof ProgramLayout>,
  { count, fields }: Command,
  worker: Worker,
): void {
  const strip = b.stackSlot(8);
  b.store(strip, 0, b.i64(0));
  countTo(b, count, program.get('batchSpan'), (begin) => {
    const span = b.minU(b.sub(count, begin), program.get('batchSpan'));
    const step = program.get('primitiveStep');
    const primitives = b.divU(b.add(span, b.sub(step, 1)), step);
    const batch = round.addBatch(program, primitives, {
      ...fields,
      begin,
      end: b.add(begin, span),
    });
    b.if(b.ne(program.get('findRestarts'), 0), () => {
      b.call(Type.Void, program.get('findRestarts'), [batch.address, worker.address, strip]);
    });
  });
}

function planDraw(
  b: Builder,
  round: Round,
  draw: RecordOf<typeof DrawLayout>,
  worker: Worker,
): void {
  const program = ProgramLayout.at(b, draw.get('program'), Access.ReadOnly);
  const commandCount = b.variable(draw.get('commandCount'));
  b.if(b.ne(draw.get('countAddress'), 0), () => {
    commandCount.set(b.minU(commandCount.get(), b.load(Type.I32, draw.get('countAddress'))));
  });
  b.if(b.ne(draw.get('condition'), 0), () => {
    const holds = b.ne(b.load(Type.I32, draw.get('condition')), 0);
    const skipped = b.xor(holds, b.eq(draw.get('conditionInverted'), 0));
    commandCount.set(b.select(skipped, 0, commandCount.get()));
  });
  countTo(b, commandCount.get(), b.i32(1), (drawIndex) => {
    const address = b.address(draw.get('commands'), drawIndex, draw.get('commandStride'));
    const command = readCommand(b, address, program.get('indexed'));
    b.forEachBit(draw.get('viewMask'), (view) => {
      countTo(b, command.instances, b.i32(1), (instance) => {
        const fields = { ...command.fields, draw: draw.address, drawIndex, view, instance };
        planInstance(b, round, program, { ...command, fields }, worker);
      });
    });
  });
}

/** The routine of a job of one item, whose arguments are a PassLayout record. */
export function buildPlanner(): Func {
  return buildRoutine('plan pass', (b, { args, worker }) => {
    const pass = PassLayout.at(b, args);
    const round = new Round(b, pass, worker);
    const next = b.variable(pass.get('firstDraw'));
    b.loop((done) => {
      b.jumpIf(b.eq(next.get(), 0), done);
      const draw = DrawLayout.at(b, next.get(), Access.ReadOnly);
      planDraw(b, round, draw, worker);
      next.set(draw.get('next'));
    });
    round.run();
  });
}
