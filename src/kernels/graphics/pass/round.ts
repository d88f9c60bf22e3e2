import type { Builder, Variable } from '../../../ir/builder.ts';
import type { Node } from '../../../ir/node.ts';
import { Access } from '../../../ir/ops.ts';
import { LANES, Type } from '../../../ir/types.ts';
import type { Worker } from '../../routine.ts';
import {
  BATCH_STRIDE,
  BatchLayout,
  type PassLayout,
  type ProgramLayout,
  type RecordOf,
  WorkspaceLayout,
} from '../layouts.ts';
import { CACHE_LINE, CHUNK_BATCHES } from '../limits.ts';
import { BOXES_AT_ONCE } from '../tile-box.ts';

/** Enough chunks that threads finish together. */
const CHUNKS_PER_THREAD = 16;

export type Batch = RecordOf<typeof BatchLayout>;
export type BatchFields = Partial<Record<keyof typeof BatchLayout.offset, Node>>;
export type Program = RecordOf<typeof ProgramLayout>;

export function batchAt(
  b: Builder,
  workspace: RecordOf<typeof WorkspaceLayout>,
  index: Node,
): Batch {
  return BatchLayout.at(b, b.address(workspace.get('batches'), index, BATCH_STRIDE), Access.Plain);
}

export function divideUp(b: Builder, total: Node, by: Node): Node {
  return b.divU(b.add(total, b.sub(by, 1)), by);
}

/** The batches that wait to be run together, and their memory. */
export class Round {
  readonly workspace: RecordOf<typeof WorkspaceLayout>;
  private readonly count: Variable;
  private readonly free: Variable;

  constructor(
    private readonly b: Builder,
    private readonly pass: RecordOf<typeof PassLayout>,
    private readonly worker: Worker,
    workspace: Node,
    /** Builds what must happen before the batches and their memory are used again. */
    private readonly drain: () => void,
  ) {
    this.workspace = WorkspaceLayout.at(b, workspace, Access.Plain);
    this.workspace.set('pass', pass.address);
    this.count = b.variable(b.i32(0));
    this.free = b.variable(this.workspace.get('arena'));
  }

  /** Takes memory for the worst case, so that no stage can run out. Most of it is never touched. */
  addBatch(program: Program, primitives: Node, fields: BatchFields): Batch {
    const { b, workspace } = this;
    const sizes = {
      corners: b.mul(b.add(primitives, LANES), program.get('cornerBytes')),
      vertices: b.mulAdd(primitives, program.get('vertexBytes'), program.get('spareVertexBytes')),
      tileBoxes: b.mulAdd(primitives, program.get('tileBoxBytes'), BOXES_AT_ONCE * 4),
      triangles: b.mul(primitives, program.get('triangleBytes')),
    };
    const parts = Object.entries(sizes).map(([name, bytes]) => ({
      name: name as keyof typeof sizes,
      bytes: b.and(b.add(bytes, CACHE_LINE - 1), -CACHE_LINE),
    }));
    const end = parts.reduce((at, { bytes }) => b.address(at, bytes), this.free.get());
    const noRoom = b.gt(end, workspace.get('arenaEnd'));
    const tooMany = b.eq(this.count.get(), b.mul(this.pass.get('maxChunks'), CHUNK_BATCHES));
    b.rarely(b.or(noRoom, tooMany), () => this.finish());

    const batch = batchAt(b, workspace, this.count.get());
    for (const { name, bytes } of parts) {
      batch.set(name, this.free.get());
      this.free.set(b.address(this.free.get(), bytes));
    }
    for (const [name, value] of Object.entries(fields)) batch.set(name as keyof BatchFields, value);
    batch.set('program', program.address);
    this.count.add(1);
    return batch;
  }

  finish(): void {
    const { b } = this;
    this.drain();
    b.returnIf(b.ne(b.load(Type.I32, this.worker.get('abortFlag'), 0, Access.Volatile), 0));
    this.forgetBatches();
    this.free.set(this.workspace.get('arena'));
  }

  /** Keeps their memory. */
  forgetBatches(): void {
    this.count.set(0);
  }

  forEachBatch(visit: (batch: Batch) => void): void {
    this.b.for(0, this.count.get(), 1, (index) => visit(batchAt(this.b, this.workspace, index)));
  }

  runGeometry(): void {
    const { b, workspace, pass } = this;
    const count = this.count.get();
    const wanted = b.min(
      b.mul(this.worker.get('threadCount'), CHUNKS_PER_THREAD),
      pass.get('maxChunks'),
    );
    const batchesPerChunk = b.clamp(divideUp(b, count, wanted), 1, CHUNK_BATCHES);
    const chunkCount = divideUp(b, count, batchesPerChunk);
    workspace.set('batchCount', count);
    workspace.set('batchesPerChunk', batchesPerChunk);
    workspace.set('chunkCount', chunkCount);
    this.runPhase(pass.get('geometryPhase'), chunkCount);
  }

  runTiles(): void {
    this.runPhase(this.pass.get('tilePhase'), this.pass.get('tileCount'));
  }

  private runPhase(routine: Node, items: Node): void {
    const { b, workspace, worker } = this;
    b.if(b.gt(this.count.get(), 0), () => {
      b.for(0, worker.get('threadCount'), 1, (share) => {
        b.store(b.address(workspace.get('taken'), share, CACHE_LINE), 0, b.i32(0));
      });
      const threads = b.min(items, worker.get('threadCount'));
      b.call(Type.Void, worker.get('parallel'), [
        routine,
        workspace.address,
        threads,
        worker.address,
      ]);
    });
  }
}
