import type { Builder } from '../../../ir/builder.ts';
import type { Func, Node } from '../../../ir/node.ts';
import { storeRecords } from '../../../ir/transpose.ts';
import { LANES, Type } from '../../../ir/types.ts';
import type { BuiltInInput, Shader, ShaderResult } from '../../../shader/interface.ts';
import { buildGeometryStage, type ResourceState } from '../stage.ts';
import type { VertexState } from '../state.ts';
import type { VertexLayout } from '../vertex-layout.ts';
import { VertexFetcher } from './vertex-fetch.ts';

/** Writes a record for each lane, one after the other from `address`. */
export function storeVertices(
  b: Builder,
  layout: VertexLayout,
  address: Node,
  result: ShaderResult,
): void {
  const addresses = Array.from({ length: LANES }, (_, lane) =>
    b.address(address, lane * layout.bytes),
  );
  const valueAt = (index: number): Node => {
    const word = layout.words[index];
    const value =
      word &&
      ('slot' in word ? result.output(word.slot) : result.builtIn(word.name, word.component));
    return b.asFloat(value ?? b.f32(0));
  };
  for (let first = 0; first < layout.words.length; first += 4) {
    const words = [0, 1, 2, 3].map((index) => valueAt(first + index));
    storeRecords(b, addresses, first * 4, words);
  }
}

/** Shades the vertices whose indices the assembler left in the scratch memory. */
export function buildVertexShading(
  shader: Shader,
  state: VertexState,
  layout: VertexLayout,
  resources: ResourceState,
): Func {
  return buildGeometryStage('vertex', (stage, indices) => {
    const { b, batch } = stage;
    const count = batch.get('vertexCount');
    const vertices = batch.get('vertices');
    const instance = { base: batch.get('baseInstance'), index: batch.get('instance') };
    const baseVertex = batch.get('baseVertex');
    const uniforms: Partial<Record<BuiltInInput, Node>> = {
      InstanceIndex: b.add(instance.base, instance.index),
      BaseVertex: baseVertex,
      BaseInstance: instance.base,
      DrawIndex: batch.get('drawIndex'),
      ViewIndex: batch.get('view'),
    };
    b.for(0, count, LANES, (first) => {
      const vertexIndex = b.add(b.load(Type.VI32, b.address(indices, first, 4)), baseVertex);
      const fetcher = new VertexFetcher(stage, state, vertexIndex, instance);
      const inputs = new Map(shader.info.inputs.map(({ slot }) => [slot, fetcher.fetch(slot)]));
      const result = shader.emit(b, {
        mask: b.lt(b.laneIndex(), b.sub(count, first)),
        resources: stage.resources(resources),
        input: (slot) => inputs.get(slot) ?? b.i32(0),
        builtIn: (name) => (name === 'VertexIndex' ? vertexIndex : (uniforms[name] ?? b.i32(0))),
      });
      storeVertices(b, layout, b.address(vertices, first, layout.bytes), result);
    });
  });
}
