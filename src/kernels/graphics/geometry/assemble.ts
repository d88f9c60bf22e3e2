// Turns a batch's indices into primitives, and into a list of the distinct vertices to shade.
import type { Builder, Variable } from '../../../ir/builder.ts';
import type { Func, Node } from '../../../ir/node.ts';
import { Access } from '../../../ir/ops.ts';
import { LANES, Type } from '../../../ir/types.ts';
import { Statistic } from '../layouts.ts';
import { buildGeometryStage, type StageContext } from '../stage.ts';
import type { AssemblyState } from '../state.ts';
import { CORNER_BYTES, PRIMITIVE_ID_OFFSET } from './corners.ts';
import { cornerPositions, describeTopology, primitivesIn, type Topology } from './topology.ts';

const CACHE_BITS = 11;
const GOLDEN_RATIO = 0x9e3779b1;
const INDEX_ACCESS: Record<number, Access> = { 1: Access.Byte, 2: Access.Short, 4: Access.Plain };

/** Gives each distinct index a number, and lists the indices in that order. */
class VertexCache {
  readonly count: Variable;
  private readonly table: Node;

  constructor(
    private readonly b: Builder,
    private readonly indices: Node,
    private readonly mayRepeat: boolean,
  ) {
    this.count = b.variable(b.i32(0));
    this.table = b.stackSlot(2 << CACHE_BITS);
  }

  /** The table is never cleared: an entry counts only if the list bears it out. */
  numberOf(index: Node): Node {
    const { b } = this;
    const count = this.count.get();
    b.store(b.address(this.indices, count, 4), 0, index);
    if (!this.mayRepeat) {
      this.count.add(1);
      return count;
    }
    const entry = b.address(this.table, b.shrU(b.mul(index, GOLDEN_RATIO), 32 - CACHE_BITS), 2);
    const guess = b.and(b.load(Type.I32, entry, 0, Access.Short), (1 << CACHE_BITS) - 1);
    const listed = b.load(Type.I32, b.address(this.indices, guess, 4));
    const number = b.select(b.eq(listed, index), b.minU(guess, count), count);
    b.store(entry, 0, number, Access.Short);
    this.count.add(b.select(b.eq(number, count), 1, 0));
    return number;
  }
}

/** Reads the index at a position of the draw. Beyond the buffer it is zero. */
function indexReader(stage: StageContext, indexBytes: number): (position: Node) => Node {
  const { b, batch, draw } = stage;
  if (indexBytes === 0) return (position) => position;
  const first = batch.get('first');
  return (position) => {
    const at = b.add(first, position);
    const inside = b.ltU(at, draw.get('indexLimit'));
    const address = b.address(draw.get('indices'), b.select(inside, at, 0), indexBytes);
    return b.select(inside, b.load(Type.I32, address, 0, INDEX_ACCESS[indexBytes]), 0);
  };
}

/** A stretch of positions without a restart, in a strip that may have begun in an earlier batch. */
interface Run {
  readonly stripStart: Node;
  readonly stripPrimitive: Node;
  readonly begin: Node;
  readonly end: Node;
}

/** Visits the batch's runs, and gives the strip that is open at its end. */
function forEachRun(
  stage: StageContext,
  state: AssemblyState,
  visit: (run: Run) => void,
): [stripStart: Node, stripPrimitive: Node] {
  const { b, batch } = stage;
  const topology = describeTopology(state.topology);
  const readIndex = indexReader(stage, state.indexBytes);
  const restartIndex = 2 ** (8 * state.indexBytes) - 1;
  const batchEnd = batch.get('end');
  const stripStart = b.variable(batch.get('stripStart'));
  const stripPrimitive = b.variable(batch.get('stripPrimitive'));
  const position = b.variable(batch.get('begin'));
  b.loop((done) => {
    const begin = position.get();
    b.loop((found) => {
      b.jumpIf(b.geU(position.get(), batchEnd), found);
      b.jumpIf(b.eq(readIndex(position.get()), restartIndex), found);
      position.add(1);
    });
    const end = position.get();
    visit({ stripStart: stripStart.get(), stripPrimitive: stripPrimitive.get(), begin, end });
    b.jumpIf(b.geU(end, batchEnd), done);
    stripPrimitive.add(primitivesIn(b, topology, b.sub(end, stripStart.get())));
    position.add(1);
    stripStart.set(position.get());
  });
  return [stripStart.get(), stripPrimitive.get()];
}

/** Run by the planner, in order. Its scratch memory carries the open strip from batch to batch. */
export function buildRestartFinder(state: AssemblyState): Func {
  return buildGeometryStage('find restarts', (stage, strip) => {
    const { b, batch } = stage;
    batch.set('stripStart', b.load(Type.I32, strip, 0));
    batch.set('stripPrimitive', b.load(Type.I32, strip, 4));
    forEachRun(stage, state, () => {}).forEach((word, index) => b.store(strip, index * 4, word));
  });
}

function forEachPrimitive(
  b: Builder,
  topology: Topology,
  run: Run,
  visit: (index: Node) => void,
): void {
  const [first, end] = [run.begin, run.end].map((position) =>
    primitivesIn(b, topology, b.sub(position, run.stripStart)),
  );
  b.for(0, b.sub(end, first), 1, (index) => visit(b.add(first, index)));
}

/** Leaves the indices of the vertices to shade in the scratch memory. */
export function buildAssembler(state: AssemblyState): Func {
  return buildGeometryStage('assemble', (stage, scratch) => {
    const { b, batch } = stage;
    const topology = describeTopology(state.topology);
    const readIndex = indexReader(stage, state.indexBytes);
    const cache = new VertexCache(
      b,
      scratch,
      state.indexBytes > 0 || topology.step < topology.first,
    );
    const corners = batch.get('corners');
    const primitiveCount = b.variable(b.i32(0));
    const inputVertices = b.variable(b.i32(0));

    const assembleRun = (run: Run): void => {
      inputVertices.add(b.sub(run.end, run.begin));
      forEachPrimitive(b, topology, run, (primitive) => {
        const record = b.address(corners, primitiveCount.get(), CORNER_BYTES);
        const numbers = cornerPositions(b, topology, primitive, state.provokingLast).map((at) =>
          cache.numberOf(readIndex(b.add(run.stripStart, at))),
        );
        for (let corner = 0; corner < 3; corner++) {
          b.store(record, corner * 4, numbers[Math.min(corner, numbers.length - 1)]);
        }
        b.store(record, PRIMITIVE_ID_OFFSET, b.add(run.stripPrimitive, primitive));
        primitiveCount.add(1);
      });
    };
    if (state.restart) {
      forEachRun(stage, state, assembleRun);
    } else {
      const [begin, end] = [batch.get('begin'), batch.get('end')];
      assembleRun({ stripStart: b.i32(0), stripPrimitive: b.i32(0), begin, end });
    }

    // Lanes past the last vertex repeat the first, so that they fetch nothing new.
    const padding = b.splat(b.load(Type.I32, scratch));
    b.store(b.address(scratch, cache.count.get(), 4), 0, padding);
    const afterLast = b.address(corners, primitiveCount.get(), CORNER_BYTES);
    for (let offset = 0; offset < LANES * CORNER_BYTES; offset += LANES * 4) {
      b.store(afterLast, offset, b.constant(Type.VI32, 0));
    }
    batch.set('vertexCount', cache.count.get());
    batch.set('primitiveCount', primitiveCount.get());
    stage.count(Statistic.InputVertices, inputVertices.get());
    stage.count(Statistic.InputPrimitives, primitiveCount.get());
    stage.count(Statistic.VertexInvocations, cache.count.get());
  });
}
