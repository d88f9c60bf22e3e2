// The two parallel phases of a round. Each thread takes chunks, or tiles, until none is left.
import type { Builder } from '../../../ir/builder.ts';
import type { Func, Node } from '../../../ir/node.ts';
import { Access, Atomic } from '../../../ir/ops.ts';
import { Type } from '../../../ir/types.ts';
import { buildRoutine, type Worker } from '../../routine.ts';
import {
  BatchLayout,
  PassLayout,
  ProgramLayout,
  type RecordOf,
  WorkspaceLayout,
} from '../layouts.ts';
import { CACHE_LINE, CHUNK_BATCHES, MAX_CHUNKS } from '../limits.ts';
import { NO_TILES, unpackTileBox } from '../tile-box.ts';
import { prefetchComingBatches, prefetchTile } from './prefetch.ts';
import { type Batch, batchAt, divideUp, type Program } from './round.ts';

const GEOMETRY_SCRATCH_BYTES = 16 * 1024;
/** This many batches are likely to touch most of a tile, and in no order that a CPU foresees. */
const MANY_BATCHES = 32;

type Workspace = RecordOf<typeof WorkspaceLayout>;
type Pass = RecordOf<typeof PassLayout>;

/**
 * Each thread starts on a share of its own, so that it meets the same tiles in every round and
 * finds them in its cache. Then it helps with the others' shares.
 */
function takeItems(
  b: Builder,
  workspace: Workspace,
  worker: Worker,
  count: Node,
  build: (item: Node) => void,
): void {
  const threads = worker.get('threadCount');
  const size = divideUp(b, count, threads);
  b.for(0, threads, 1, (turn) => {
    const share = b.remU(b.add(worker.get('index'), turn), threads);
    const taken = b.address(workspace.get('taken'), share, CACHE_LINE);
    const first = b.mul(share, size);
    const length = b.min(size, b.sub(count, first));
    b.loop((done) => {
      b.jumpIf(b.ge(b.load(Type.I32, taken, 0, Access.Volatile), length), done);
      const index = b.atomic(Atomic.Add, taken, b.i32(1));
      b.jumpIf(b.ge(index, length), done);
      build(b.add(first, index));
    });
  });
}

function programOf(b: Builder, batch: Batch): Program {
  return ProgramLayout.at(b, batch.get('program'), Access.Plain);
}

function marksOf(b: Builder, workspace: Workspace, pass: Pass, chunk: Node): Node {
  return b.address(workspace.get('marks'), b.mul(chunk, pass.get('tileCount')), 4);
}

/** Sets `bit` in the mark of every tile that one of the batch's triangles may touch. */
function markTiles(b: Builder, pass: Pass, batch: Batch, marks: Node, bit: Node): void {
  const boxes = batch.get('tileBoxes');
  const count = batch.get('triangleCount');
  const previous = b.variable(b.i32(NO_TILES));
  b.for(0, count, 1, (index) => {
    const packed = b.load(Type.I32, b.address(boxes, index, 4));
    b.if(b.ne(packed, previous.get()), () => {
      previous.set(packed);
      const { left, top, right, bottom } = unpackTileBox(b, packed);
      b.for(top, b.add(bottom, 1), 1, (y) => {
        const row = b.mul(b.sub(y, pass.get('firstTileY')), pass.get('tilesAcross'));
        const origin = b.sub(row, pass.get('firstTileX'));
        b.for(b.add(origin, left), b.add(b.add(origin, right), 1), 1, (tile) => {
          const mark = b.address(marks, tile, 4);
          b.store(mark, 0, b.or(b.load(Type.I32, mark), bit));
        });
      });
    });
  });
}

export function buildGeometryPhase(): Func {
  return buildRoutine('geometry phase', (b, { args, worker }) => {
    const workspace = WorkspaceLayout.at(b, args);
    const pass = PassLayout.at(b, workspace.get('pass'));
    const scratch = b.stackSlot(GEOMETRY_SCRATCH_BYTES);
    takeItems(b, workspace, worker, workspace.get('chunkCount'), (chunk) => {
      const marks = marksOf(b, workspace, pass, chunk);
      const markBytes = b.convertU(b.mul(pass.get('tileCount'), 4), Type.I64);
      b.call(Type.Void, worker.get('memset'), [marks, b.i32(0), markBytes]);

      const first = b.mul(chunk, workspace.get('batchesPerChunk'));
      const end = b.min(
        b.add(first, workspace.get('batchesPerChunk')),
        workspace.get('batchCount'),
      );
      b.for(first, end, 1, (index) => {
        const batch = batchAt(b, workspace, index);
        const program = programOf(b, batch);
        const next = b.variable(b.i32(0));
        batch.set('triangleCount', 0);
        b.loop((done) => {
          const stage = program.get('geometryStages', next.get());
          b.jumpIf(b.eq(stage, 0), done);
          b.call(Type.Void, stage, [batch.address, worker.address, scratch]);
          next.add(1);
        });
        markTiles(b, pass, batch, marks, b.shl(1, b.sub(index, first)));
      });
    });
  });
}

/** Lists the addresses of the batches that touch a tile, and gives the end of the list. */
function listBatches(b: Builder, workspace: Workspace, pass: Pass, tile: Node, list: Node): Node {
  const end = b.variable(list);
  b.for(0, workspace.get('chunkCount'), 1, (chunk) => {
    const mark = b.load(Type.I32, b.address(marksOf(b, workspace, pass, chunk), tile, 4));
    b.forEachBit(mark, (bit) => {
      const index = b.mulAdd(chunk, workspace.get('batchesPerChunk'), bit);
      b.store(end.get(), 0, batchAt(b, workspace, index).address);
      end.add(8);
    });
  });
  return end.get();
}

export function buildTilePhase(): Func {
  return buildRoutine('tile phase', (b, { args, worker }) => {
    const workspace = WorkspaceLayout.at(b, args);
    const pass = PassLayout.at(b, workspace.get('pass'));
    const rows = b.divU(pass.get('tileCount'), pass.get('tilesAcross'));
    const list = b.stackSlot(8 * MAX_CHUNKS * CHUNK_BATCHES);
    const start = b.stackSlot(8);
    // Down each column: side by side, two threads would prefetch the lines that the other writes.
    takeItems(b, workspace, worker, pass.get('tileCount'), (item) => {
      const [column, row] = [b.divU(item, rows), b.remU(item, rows)];
      const tile = b.mulAdd(row, pass.get('tilesAcross'), column);
      const x = b.add(column, pass.get('firstTileX'));
      const y = b.add(row, pass.get('firstTileY'));
      const end = listBatches(b, workspace, pass, tile, list);
      b.store(start, 0, list);
      b.if(b.ne(pass.get('skipHidden'), 0), () => {
        b.call(Type.Void, pass.get('skipHidden'), [pass.address, start, end, x, y]);
      });
      const first = b.load(Type.I64, start);
      b.if(b.ge(end, b.add(first, 8 * MANY_BATCHES)), () => prefetchTile(b, pass, x, y));
      b.for(first, end, 8, (entry) => {
        prefetchComingBatches(b, entry, end, x, y);
        const batch = BatchLayout.at(b, b.load(Type.I64, entry), Access.Plain);
        const rasterize = programOf(b, batch).get('rasterize');
        b.call(Type.Void, rasterize, [batch.address, worker.address, x, y]);
      });
    });
  });
}
