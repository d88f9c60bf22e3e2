// Finds the blocks that a batch's triangles cover in one tile, and hands them on in API order.
import type { Builder, Label, Variable } from '../../../ir/builder.ts';
import type { Func, Node } from '../../../ir/node.ts';
import { Access } from '../../../ir/ops.ts';
import { LANES, Type } from '../../../ir/types.ts';
import { BLOCK_HEIGHT, BLOCK_WIDTH } from '../../image/surface.ts';
import { BlockLayout, ProgramLayout, type RecordOf, TriangleLayout } from '../layouts.ts';
import { SUBPIXEL_BITS, SUBPIXELS, TILE_HEIGHT, TILE_WIDTH } from '../limits.ts';
import { SAMPLE_GRID_BITS, samplePattern } from '../samples.ts';
import { buildTileStage, type StageContext } from '../stage.ts';
import type { CoverageState } from '../state.ts';
import { type Box, boxesHolding, intersect, packTileBox, pixelsOfTile } from '../tile-box.ts';
import { laneColumn, laneRow } from './lanes.ts';

/** The list is handed on once it is this long, while it is still in the first-level cache. */
const FLUSH_BLOCKS = 128;
const TILE_BLOCKS = (TILE_WIDTH / BLOCK_WIDTH) * (TILE_HEIGHT / BLOCK_HEIGHT);
/** No edge function changes by this much within a tile, so clamping to it keeps every sign. */
const FAR_FROM_EDGE = 2 ** 30;

/** An edge function in units that make it step by whole numbers. Inside is not negative. */
interface Edge {
  readonly stepX: Node;
  readonly stepY: Node;
  /** At the first sample of the origin pixel. */
  readonly value: Node;
  /** From the first sample to each. */
  readonly toSample: readonly Node[];
}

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

function setUpEdge(
  b: Builder,
  state: CoverageState,
  triangle: RecordOf<typeof TriangleLayout>,
  from: number,
  origin: { x: Node; y: Node },
): Edge {
  const [x0, y0, x1, y1] = [from, (from + 1) % 3].flatMap((corner) => [
    triangle.get('corners', 2 * corner),
    triangle.get('corners', 2 * corner + 1),
  ]);
  const stepX = b.sub(y0, y1);
  const stepY = b.sub(x1, x0);
  const pattern = samplePattern(state.centered ? 1 : state.samples);
  const grid = SUBPIXEL_BITS - SAMPLE_GRID_BITS;
  const term = (step: Node, pixel: Node, sample: number, corner: Node): Node => {
    const distance = b.sub(b.add(b.shl(pixel, SUBPIXEL_BITS), sample << grid), corner);
    return b.mul(b.convert(step, Type.I64), b.convert(distance, Type.I64));
  };
  // A sample exactly on an edge is inside only if that is a left or a top edge.
  const topLeft = b.gt(b.add(stepX, b.select(b.gt(stepY, 0), 1, 0)), 0);
  const exact = b.add(
    term(stepX, origin.x, pattern.x[0], x0),
    term(stepY, origin.y, pattern.y[0], y0),
  );
  const biased = b.sub(exact, b.convertU(b.select(topLeft, 0, 1), Type.I64));
  const value = b.toInt(b.clamp(b.shrS(biased, SUBPIXEL_BITS), -FAR_FROM_EDGE, FAR_FROM_EDGE));

  const remainder = b.shrU(b.and(b.toInt(biased), SUBPIXELS - 1), grid);
  const toSample = pattern.x.map((x, sample) => {
    if (sample === 0) return b.i32(0);
    const moved = b.mulAdd(stepX, x - pattern.x[0], b.mul(stepY, pattern.y[sample] - pattern.y[0]));
    return b.shrS(b.add(moved, remainder), SAMPLE_GRID_BITS);
  });
  return { stepX, stepY, value, toSample };
}

/** Walks one triangle within a box of pixels. */
class Walker {
  private readonly origin: { x: Node; y: Node };
  private readonly edges: Edge[];

  constructor(
    private readonly b: Builder,
    private readonly state: CoverageState,
    private readonly list: BlockList,
    triangle: RecordOf<typeof TriangleLayout>,
    private readonly offset: Node,
    private readonly box: Box,
  ) {
    this.origin = { x: b.and(box.left, -BLOCK_WIDTH), y: b.and(box.top, -BLOCK_HEIGHT) };
    this.edges = [0, 1, 2].map((from) => setUpEdge(b, state, triangle, from, this.origin));
  }

  walk(): void {
    const { b, box, origin } = this;
    const small = b.and(
      b.lt(b.sub(box.right, origin.x), 2 * BLOCK_WIDTH),
      b.lt(b.sub(box.bottom, origin.y), 2 * BLOCK_HEIGHT),
    );
    const start = this.edges.map(({ stepX, stepY, value }) => {
      const down = b.and(
        b.lanes(Type.VI32, (lane) => -laneRow(lane)),
        stepY,
      );
      return b.add(b.mulAdd(b.lanes(Type.VI32, laneColumn), stepX, value), down);
    });
    b.block((done) => {
      b.if(small, () => this.walkSmall(start, done));
      this.walkRows(start);
    });
  }

  /** Negative in the lanes that are outside the box along one axis. */
  private outsideBox(axis: 'x' | 'y', at: Node): Node {
    const { b, box } = this;
    const [low, high] = axis === 'x' ? [box.left, box.right] : [box.top, box.bottom];
    const position = b.add(b.lanes(Type.VI32, axis === 'x' ? laneColumn : laneRow), at);
    return b.or(b.sub(position, low), b.sub(high, position));
  }

  private testBlock(values: readonly Node[], outside: Node, x: Node, y: Node): void {
    const { b } = this;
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
  private walkSmall(start: readonly Node[], done: Label): void {
    const { b, origin } = this;
    for (const down of [0, BLOCK_HEIGHT]) {
      const y = b.add(origin.y, down);
      const row = this.moved(start, 'stepY', down);
      for (const across of [0, BLOCK_WIDTH]) {
        const x = b.add(origin.x, across);
        const outside = b.or(this.outsideBox('x', x), this.outsideBox('y', y));
        this.testBlock(this.moved(row, 'stepX', across), outside, x, y);
      }
    }
    b.jump(done);
  }

  /**
   * A bit for each block of a row: whether the triangle may touch it, and whether it surely fills it.
   * `values` are the edge functions at the row's first pixel.
   */
  private classifyRow(values: readonly Node[]): { touched: Node; filled: Node } {
    const { b, box, origin } = this;
    const touched = b.variable(b.i32(0));
    const filled = b.variable(b.i32(0));
    const columns = b.lanes(Type.VI32, (lane) => lane * BLOCK_WIDTH);
    const reaches = this.edges.map((edge) => this.reachOf(edge));
    b.for(0, b.add(b.sub(box.right, origin.x), 1), LANES * BLOCK_WIDTH, (first) => {
      const x = b.add(b.add(columns, origin.x), first);
      let missed = b.sub(box.right, x);
      let partial = b.or(b.sub(x, box.left), b.sub(missed, BLOCK_WIDTH - 1));
      this.edges.forEach(({ stepX }, edge) => {
        const corner = b.add(b.mul(columns, stepX), b.mulAdd(first, stepX, values[edge]));
        missed = b.or(missed, b.add(corner, reaches[edge].highest));
        partial = b.or(partial, b.add(corner, reaches[edge].lowest));
      });
      const place = (signs: Node): Node =>
        b.shl(b.xor(b.maskBits(signs), (1 << LANES) - 1), b.divU(first, BLOCK_WIDTH));
      touched.set(b.or(touched.get(), place(missed)));
      filled.set(b.or(filled.get(), place(partial)));
    });
    return { touched: touched.get(), filled: filled.get() };
  }

  /** How far an edge function gets, within a block, from its value at the block's first sample. */
  private reachOf({ stepX, stepY, toSample }: Edge): { lowest: Node; highest: Node } {
    const { b } = this;
    const extreme = (pick: (first: Node, second: Node | number) => Node): Node => {
      const pixels = b.add(
        pick(b.mul(stepX, BLOCK_WIDTH - 1), 0),
        pick(b.mul(stepY, BLOCK_HEIGHT - 1), 0),
      );
      return b.add(
        pixels,
        toSample.reduce((all, each) => pick(all, each)),
      );
    };
    return { lowest: extreme((p, q) => b.min(p, q)), highest: extreme((p, q) => b.max(p, q)) };
  }

  private walkRows(start: readonly Node[]): void {
    const { b, box, origin } = this;
    const wide = b.ge(b.sub(box.right, origin.x), 4 * BLOCK_WIDTH);
    const corners = this.edges.map(({ value }) => value);
    b.for(origin.y, b.add(box.bottom, 1), BLOCK_HEIGHT, (y) => {
      const down = b.sub(y, origin.y);
      const row = this.moved(start, 'stepY', down);
      const outsideRows = this.outsideBox('y', y);
      const test = (across: Node): void => {
        const x = b.add(origin.x, across);
        const outside = b.or(this.outsideBox('x', x), outsideRows);
        this.testBlock(this.moved(row, 'stepX', across), outside, x, y);
      };
      const walkWide = (): void => {
        const { touched, filled } = this.classifyRow(this.moved(corners, 'stepY', down));
        const whole = b.select(b.eq(b.maskBits(outsideRows), 0), filled, 0);
        b.forEachBit(b.andNot(touched, whole), (block) => test(b.mul(block, BLOCK_WIDTH)));
        const first = b.or(origin.x, b.shl(y, 16));
        b.forEachBit(whole, (block) => {
          this.list.append(this.offset, b.mulAdd(block, BLOCK_WIDTH, first), () =>
            b.i32((1 << LANES) - 1),
          );
        });
      };
      b.if(wide, walkWide, () => b.for(0, b.add(b.sub(box.right, origin.x), 1), BLOCK_WIDTH, test));
    });
  }
}

function boundsOf(b: Builder, triangle: RecordOf<typeof TriangleLayout>): Box {
  const [left, top, right, bottom] = [0, 2, 4, 6].map((at) =>
    b.load(Type.I32, triangle.address, TriangleLayout.offset.bounds + at, Access.Short),
  );
  return { left, top, right, bottom };
}

export function buildCoverage(state: CoverageState): Func {
  return buildTileStage('coverage', (stage, x, y) => {
    const { b, batch } = stage;
    const list = new BlockList(stage, state);
    const tile = packTileBox(b, { left: x, top: y, right: x, bottom: y });
    const pixels = pixelsOfTile(b, x, y);
    b.for(0, batch.get('triangleCount'), LANES, (first) => {
      const boxes = b.load(Type.VI32, b.address(batch.get('tileBoxes'), first, 4));
      b.forEachLane(boxesHolding(b, boxes, tile), (lane) => {
        const offset = b.mul(b.add(first, lane), TriangleLayout.size);
        const address = b.address(batch.get('triangles'), offset);
        const triangle = TriangleLayout.at(b, address, Access.ReadOnly);
        const box = intersect(b, boundsOf(b, triangle), pixels);
        new Walker(b, state, list, triangle, offset, box).walk();
        list.flushFrom(FLUSH_BLOCKS);
      });
    });
    list.flushFrom(1);
  });
}
