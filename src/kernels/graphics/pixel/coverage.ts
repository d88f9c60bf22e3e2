// Finds the blocks that a batch's triangles cover in one tile, and hands them on in API order.
import type { Builder, Label, Variable } from '../../../ir/builder.ts';
import type { Func, Node } from '../../../ir/node.ts';
import { Access } from '../../../ir/ops.ts';
import { LANES, Type } from '../../../ir/types.ts';
import { BLOCK_HEIGHT, BLOCK_WIDTH } from '../../image/surface.ts';
import { BlockLayout, ProgramLayout, type RecordOf, TriangleLayout } from '../layouts.ts';
import { TILE_HEIGHT, TILE_WIDTH } from '../limits.ts';
import { buildTileStage, type StageContext } from '../stage.ts';
import type { CoverageState } from '../state.ts';
import { boundsOf, type Box, forEachTriangleInTile, intersect, pixelsOfTile } from '../tile-box.ts';
import { anyNegative, Corners, type Edge, reachOf, setUpEdge } from './edges.ts';
import { laneColumn, laneRow } from './lanes.ts';
import { RowSpans } from './row-spans.ts';

/** The list is handed on once it is this long, while it is still in the first-level cache. */
const FLUSH_BLOCKS = 128;
/** Up to this many pixels, testing every block of a triangle's box is quicker than finding its spans. */
const MAX_SEARCHED_PIXELS = 192;
/** What follows the position in a vertex's record is what the fragment shader reads. */
const POSITION_BYTES = 16;
const TILE_BLOCKS = (TILE_WIDTH / BLOCK_WIDTH) * (TILE_HEIGHT / BLOCK_HEIGHT);

class BlockList {
  private readonly start: Node;
  private readonly end: Variable;

  constructor(
    private readonly stage: StageContext,
    private readonly state: CoverageState,
  ) {
    this.start = stage.b.stackSlot((FLUSH_BLOCKS + TILE_BLOCKS + 1) * BlockLayout.size);
    this.end = stage.b.variable(this.start);
  }

  /** Always writes, and keeps the block only if it covers something, which needs no branch. */
  append(triangle: Node, position: Node, bitsOf: (sample: number) => Node): void {
    const { b } = this.stage;
    const { samples, sampleMask } = this.state;
    const block = BlockLayout.at(b, this.end.get());
    block.set('triangle', triangle);
    block.set('position', position);
    let any = b.i32(0);
    for (let first = 0; first < samples; first += 4) {
      let word = b.i32(0);
      for (let sample = first; sample < Math.min(first + 4, samples); sample++) {
        if ((sampleMask >> sample) & 1)
          word = b.or(word, b.shl(bitsOf(sample), 8 * (sample - first)));
      }
      block.set('covered', word, first / 4);
      any = b.or(any, word);
    }
    this.end.set(b.select(b.ne(any, 0), b.address(block.address, BlockLayout.size), block.address));
  }

  flushFrom(blocks: number): void {
    const { b, batch, worker } = this.stage;
    b.rarely(b.ge(this.end.get(), b.address(this.start, blocks * BlockLayout.size)), () => {
      const program = ProgramLayout.at(b, batch.get('program'));
      const end = b.stackSlot(8);
      b.store(end, 0, this.end.get());
      for (const next of [program.get('earlyTests'), program.get('shade')]) {
        b.if(b.and(b.ne(next, 0), b.ne(b.load(Type.I64, end), this.start)), () => {
          b.call(Type.Void, next, [batch.address, worker.address, this.start, end]);
        });
      }
      this.end.set(this.start);
    });
  }
}

/** Walks one triangle within a box of pixels. `origin` is the corner of the box's first block. */
class Walker {
  /** The edge functions over the first block. */
  private readonly start: Node[];

  constructor(
    private readonly b: Builder,
    private readonly list: BlockList,
    private readonly offset: Node,
    private readonly box: Box,
    private readonly origin: { x: Node; y: Node },
    private readonly edges: readonly Edge[],
  ) {
    const isLower = b.lanes(Type.VI32, (lane) => -laneRow(lane));
    this.start = edges.map(({ stepX, stepY, value }) =>
      b.add(b.mulAdd(b.lanes(Type.VI32, laneColumn), stepX, value), b.and(isLower, stepY)),
    );
  }

  /** Negative in the lanes that are outside the box along one axis. */
  private outsideBox(axis: 'x' | 'y', at: Node): Node {
    const { b, box } = this;
    const [low, high] = axis === 'x' ? [box.left, box.right] : [box.top, box.bottom];
    const position = b.add(b.lanes(Type.VI32, axis === 'x' ? laneColumn : laneRow), at);
    return b.or(b.sub(position, low), b.sub(high, position));
  }

  private testBlock(values: readonly Node[], outsideRows: Node, x: Node, y: Node): void {
    const { b } = this;
    const outside = b.or(this.outsideBox('x', x), outsideRows);
    this.list.append(this.offset, b.or(x, b.shl(y, 16)), (sample) => {
      const signs = this.edges.reduce(
        (all, { toSample }, edge) => b.or(all, b.add(values[edge], toSample[sample] ?? 0)),
        outside,
      );
      return b.xor(b.maskBits(signs), (1 << LANES) - 1);
    });
  }

  private moved(values: readonly Node[], step: 'stepX' | 'stepY', pixels: Node | number): Node[] {
    const { b } = this;
    return values.map((value, edge) => b.add(value, b.mul(this.edges[edge][step], pixels)));
  }

  /** Two blocks by two, with no branch to mispredict. */
  walkSmall(): void {
    const { b, origin, start } = this;
    for (const down of [0, BLOCK_HEIGHT]) {
      const y = b.add(origin.y, down);
      const row = this.moved(start, 'stepY', down);
      for (const across of [0, BLOCK_WIDTH]) {
        const x = b.add(origin.x, across);
        this.testBlock(this.moved(row, 'stepX', across), this.outsideBox('y', y), x, y);
      }
    }
  }

  /** Visits the box's rows or columns of blocks, with the edge functions there. */
  private sweep(
    axis: 'x' | 'y',
    start: readonly Node[],
    visit: (at: Node, values: readonly Node[]) => void,
  ): void {
    const { b, box, origin } = this;
    const [last, step, pixels] =
      axis === 'x'
        ? ([box.right, 'stepX', BLOCK_WIDTH] as const)
        : ([box.bottom, 'stepY', BLOCK_HEIGHT] as const);
    const variables = start.map((value) => b.variable(value));
    b.for(origin[axis], b.add(last, 1), pixels, (at) => {
      const values = variables.map((variable) => variable.get());
      visit(at, values);
      this.moved(values, step, pixels).forEach((value, edge) => variables[edge].set(value));
    });
  }

  walkBox(): void {
    this.sweep('y', this.start, (y, row) => {
      const outsideRows = this.outsideBox('y', y);
      this.sweep('x', row, (x, values) => this.testBlock(values, outsideRows, x, y));
    });
  }

  /** Needs scalar edges. */
  walkSpans(done: Label): void {
    const { b, box, origin, edges } = this;
    const [width, height] = [b.sub(box.right, origin.x), b.sub(box.bottom, origin.y)];
    // A long, thin triangle misses most of the tiles of its box.
    const best = edges.map((edge) => b.add(edge.value, reachOf(b, edge, width, height).highest));
    b.jumpIf(anyNegative(b, best), done);

    const spans = new RowSpans(b, edges);
    const inBox = { first: b.i32(0), last: b.divU(width, BLOCK_WIDTH) };
    const whollyInBox = {
      first: b.select(b.eq(box.left, origin.x), 0, 1),
      last: b.sub(b.divU(b.add(width, 1), BLOCK_WIDTH), 1),
    };
    b.for(0, b.add(height, 1), LANES * BLOCK_HEIGHT, (first) => {
      const downs = b.add(
        b.lanes(Type.VI32, (lane) => lane * BLOCK_HEIGHT),
        first,
      );
      const isWhole = b.and(
        b.ge(downs, b.sub(box.top, origin.y)),
        b.le(downs, b.sub(height, BLOCK_HEIGHT - 1)),
      );
      const touched = spans.touched(downs, inBox);
      const filled = b.select(isWhole, spans.filled(downs, whollyInBox), 0);
      b.forEachLane(b.and(b.le(downs, height), b.ne(touched, 0)), (lane) => {
        const down = b.mulAdd(lane, BLOCK_HEIGHT, first);
        this.walkRow(down, b.extract(touched, lane), b.extract(filled, lane));
      });
    });
  }

  /** `touched` and `filled` have a bit for each block. */
  private walkRow(down: Node, touched: Node, filled: Node): void {
    const { b, origin } = this;
    const y = b.add(origin.y, down);
    const row = this.moved(this.start, 'stepY', down);
    const outsideRows = this.outsideBox('y', y);
    b.forEachBit(b.andNot(touched, filled), (block) => {
      const across = b.mul(block, BLOCK_WIDTH);
      const x = b.add(origin.x, across);
      this.testBlock(this.moved(row, 'stepX', across), outsideRows, x, y);
    });
    const first = b.or(origin.x, b.shl(y, 16));
    b.forEachBit(filled, (block) => {
      this.list.append(this.offset, b.mulAdd(block, BLOCK_WIDTH, first), () =>
        b.i32((1 << LANES) - 1),
      );
    });
  }
}

function walk(
  b: Builder,
  state: CoverageState,
  triangle: RecordOf<typeof TriangleLayout>,
  box: Box,
  walkerOf: (origin: { x: Node; y: Node }, edges: readonly Edge[]) => Walker,
): void {
  const origin = { x: b.and(box.left, -BLOCK_WIDTH), y: b.and(box.top, -BLOCK_HEIGHT) };
  const [width, height] = [b.sub(box.right, origin.x), b.sub(box.bottom, origin.y)];
  b.block((done) => {
    b.block((large) => {
      b.jumpIf(b.gt(b.mul(b.add(width, 1), b.add(height, 1)), MAX_SEARCHED_PIXELS), large);
      const corners = new Corners(b, state, triangle, origin);
      b.jumpIf(b.not(corners.areNear()), large);
      const walker = walkerOf(origin, corners.edges());
      const isSmall = b.and(b.lt(width, 2 * BLOCK_WIDTH), b.lt(height, 2 * BLOCK_HEIGHT));
      b.if(
        isSmall,
        () => walker.walkSmall(),
        () => walker.walkBox(),
      );
      b.jump(done);
    });
    const edges = [0, 1, 2].map((from) => setUpEdge(b, state, triangle, from, origin));
    walkerOf(origin, edges).walkSpans(done);
  });
}

export function buildCoverage(state: CoverageState): Func {
  return buildTileStage('coverage', (stage, x, y) => {
    const { b, batch } = stage;
    const list = new BlockList(stage, state);
    const pixels = pixelsOfTile(b, x, y);
    forEachTriangleInTile(b, batch, x, y, (index) => {
      const offset = b.mul(index, TriangleLayout.size);
      const address = b.address(batch.get('triangles'), offset);
      const triangle = TriangleLayout.at(b, address, Access.ReadOnly);
      for (const corner of ['vertex0', 'vertex1', 'vertex2'] as const) {
        b.prefetch(b.address(batch.get('vertices'), triangle.get(corner)), POSITION_BYTES);
      }
      const box = intersect(b, boundsOf(b, triangle), pixels);
      walk(
        b,
        state,
        triangle,
        box,
        (origin, edges) => new Walker(b, list, offset, box, origin, edges),
      );
      list.flushFrom(FLUSH_BLOCKS);
    });
    list.flushFrom(1);
  });
}
