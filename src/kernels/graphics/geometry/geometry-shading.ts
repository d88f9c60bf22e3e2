// Runs a geometry shader, an invocation in each lane, and replaces the batch's primitives with its output.
import type { Builder, Variable } from '../../../ir/builder.ts';
import type { Func, Node } from '../../../ir/node.ts';
import { laneAddresses } from '../../../ir/transpose.ts';
import { LANES, Type } from '../../../ir/types.ts';
import type { BuiltInInput, Shader, ShaderInfo } from '../../../shader/interface.ts';
import type { Outputs } from '../../../shader/stage-interface.ts';
import { Statistic } from '../layouts.ts';
import { buildGeometryStage, type ResourceState } from '../stage.ts';
import { SHAPE_CORNERS } from '../state.ts';
import { STREAM_SHIFT, type VertexLayout } from '../vertex-layout.ts';
import { cornerBytes, padCorners, primitiveIdOffset, storeCorners } from './corners.ts';
import { loadInput, storeVertices } from './vertex-records.ts';

export interface GeometryState {
  readonly inputCorners: number;
  readonly provokingLast: boolean;
}

/** How much one input primitive can become. */
export function amplification({ modes }: ShaderInfo): { invocations: number; maxVertices: number } {
  return { invocations: modes.invocations || 1, maxVertices: modes.outputVertices ?? 0 };
}

/** Each invocation writes to records of its own, with a spare one for the lanes that do not emit. */
class Emitter {
  readonly count: Variable;
  private readonly inStrip: Variable;

  constructor(
    private readonly b: Builder,
    private readonly layout: VertexLayout,
    private readonly vertices: Node,
    readonly firstVertex: Node,
    private readonly maxVertices: number,
  ) {
    this.count = b.variable(b.constant(Type.VI32, 0));
    this.inStrip = b.variable(b.constant(Type.VI32, 0));
  }

  emitVertex(stream: number, mask: Node, outputs: Outputs): void {
    const { b, layout } = this;
    const numbers = b.add(this.firstVertex, this.count.get());
    const tag = b.or(this.inStrip.get(), stream << STREAM_SHIFT);
    storeVertices(b, layout, laneAddresses(b, this.vertices, numbers, layout.bytes), outputs, tag);
    const step = b.select(b.and(mask, b.lt(this.count.get(), this.maxVertices)), 1, 0);
    this.count.add(step);
    this.inStrip.add(step);
  }

  endPrimitive(mask: Node): void {
    this.inStrip.set(this.b.select(mask, 0, this.inStrip.get()));
  }
}

/** The corners of the primitive that ends at vertex `last`, which is at `position` in its strip. */
function stripCorners(
  b: Builder,
  corners: number,
  last: Node,
  position: Node,
  provokingLast: boolean,
): Node[] {
  const numbers = Array.from({ length: corners }, (_, corner) => b.sub(last, corners - 1 - corner));
  if (corners < 3) return numbers;
  const [first, second] = numbers;
  const odd = b.and(position, 1);
  return provokingLast
    ? [b.add(first, odd), b.sub(second, odd), last]
    : [first, b.add(second, odd), b.sub(last, odd)];
}

export function buildGeometryShading(
  shader: Shader,
  state: GeometryState,
  layouts: { readonly input: VertexLayout; readonly output: VertexLayout },
  resources: ResourceState,
): Func {
  return buildGeometryStage('geometry', (stage) => {
    const { b, batch } = stage;
    const { invocations, maxVertices } = amplification(shader.info);
    const { output } = layouts;
    const outputCorners = SHAPE_CORNERS[shader.info.modes.outputShape ?? 'point'];
    const inputCount = batch.get('primitiveCount');
    const recordBytes = cornerBytes(state.inputCorners);
    const input = {
      layout: layouts.input,
      vertices: batch.get('vertices'),
      corners: batch.get('corners'),
      cornerCount: state.inputCorners,
    };
    const vertices = b.address(input.vertices, batch.get('vertexCount'), layouts.input.bytes);
    const corners = b.address(input.corners, inputCount, recordBytes);
    const outputCount = b.variable(b.i32(0));
    const total = b.mul(inputCount, invocations);

    const assemble = (first: Node, count: Node): void =>
      b.for(first, b.add(first, count), 1, (number) => {
        const word = (vertex: Node, index: number | null): Node =>
          index === null
            ? b.i32(0)
            : b.load(Type.I32, b.address(vertices, vertex, output.bytes), index * 4);
        const position = b.and(word(number, output.header.tag), (1 << STREAM_SHIFT) - 1);
        b.if(b.ge(position, outputCorners - 1), () => {
          const numbers = stripCorners(b, outputCorners, number, position, state.provokingLast);
          const id = word(state.provokingLast ? number : numbers[0], output.header.primitiveId);
          storeCorners(b, corners, outputCount.get(), numbers, id);
          outputCount.add(1);
        });
      });

    b.for(0, total, LANES, (first) => {
      const index = b.add(b.laneIndex(), first);
      const mask = b.lt(index, total);
      const primitive = b.divU(b.min(index, b.sub(total, 1)), invocations);
      const record = b.mul(primitive, recordBytes);
      const emitter = new Emitter(b, output, vertices, b.mul(index, maxVertices + 1), maxVertices);
      const builtIns: Partial<Record<BuiltInInput, Node>> = {
        InvocationId: b.sub(index, b.mul(primitive, invocations)),
        PrimitiveId: b.gather(
          Type.I32,
          input.corners,
          record,
          primitiveIdOffset(state.inputCorners),
        ),
        ViewIndex: batch.get('view'),
      };
      shader.emit(b, {
        mask,
        resources: stage.resources(resources),
        input: () => b.i32(0),
        builtIn: (name) => builtIns[name] ?? b.i32(0),
        load: (place) => loadInput(b, input, record, place),
        emitVertex: (stream, lanes, outputs) => emitter.emitVertex(stream, lanes, outputs),
        endPrimitive: (_stream, lanes) => emitter.endPrimitive(lanes),
      });
      const counts = emitter.count.get();
      b.forEachLane(mask, (lane) =>
        assemble(b.extract(emitter.firstVertex, lane), b.extract(counts, lane)),
      );
    });
    padCorners(b, corners, outputCount.get(), outputCorners);
    batch.set('vertices', vertices);
    batch.set('corners', corners);
    batch.set('primitiveCount', outputCount.get());
    stage.count(Statistic.GeometryInvocations, total);
    stage.count(Statistic.GeometryPrimitives, outputCount.get());
  });
}
