// Turns a batch's indices into primitives, and into a list of the distinct vertices to shade.
import type { Builder } from '../../../ir/builder.ts';
import type { Func, Node } from '../../../ir/node.ts';
import { Access } from '../../../ir/ops.ts';
import { Type } from '../../../ir/types.ts';
import { Statistic } from '../layouts.ts';
import { buildGeometryStage, type StageContext } from '../stage.ts';
import type { AssemblyState } from '../state.ts';
import { PrimitiveList } from './primitive-list.ts';
import { cornerPositions, describeTopology, primitivesIn, type Topology } from './topology.ts';

const INDEX_ACCESS: Record<number, Access> = { 1: Access.Byte, 2: Access.Short, 4: Access.Plain };

function restartIndex({ indexBytes }: AssemblyState): number {
  return 2 ** (8 * indexBytes) - 1;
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
  const topology = describeTopology(state);
  const readIndex = indexReader(stage, state.indexBytes);
  const batchEnd = batch.get('end');
  const stripStart = b.variable(batch.get('stripStart'));
  const stripPrimitive = b.variable(batch.get('stripPrimitive'));
  const position = b.variable(batch.get('begin'));
  b.loop((done) => {
    const begin = position.get();
    b.loop((found) => {
      b.jumpIf(b.geU(position.get(), batchEnd), found);
      b.jumpIf(b.eq(readIndex(position.get()), restartIndex(state)), found);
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
    const topology = describeTopology(state);
    const readIndex = indexReader(stage, state.indexBytes);
    const mayRepeat = state.indexBytes > 0 || topology.step < topology.first;
    const list = new PrimitiveList(stage, scratch, topology.corners.length, mayRepeat);
    const inputVertices = b.variable(b.i32(0));

    const assembleRun = (run: Run): void => {
      const indexAt = (position: Node): Node => readIndex(b.add(run.stripStart, position));
      const reaches = (position: Node): Node => {
        const inDraw = b.ltU(b.add(run.stripStart, position), batch.get('total'));
        return state.restart ? b.and(inDraw, b.ne(indexAt(position), restartIndex(state))) : inDraw;
      };
      inputVertices.add(b.sub(run.end, run.begin));
      forEachPrimitive(b, topology, run, (primitive) => {
        const positions = cornerPositions(b, topology, primitive, state.provokingLast, reaches);
        list.add(positions.map(indexAt), b.add(run.stripPrimitive, primitive));
      });
    };
    if (state.restart) {
      forEachRun(stage, state, assembleRun);
    } else {
      const [begin, end] = [batch.get('begin'), batch.get('end')];
      assembleRun({ stripStart: b.i32(0), stripPrimitive: b.i32(0), begin, end });
    }

    list.finish();
    stage.count(Statistic.InputVertices, inputVertices.get());
    stage.count(Statistic.InputPrimitives, list.primitiveCount.get());
    stage.count(Statistic.VertexInvocations, list.vertexCount.get());
  });
}
