import type { Func, Node } from '../../../ir/node.ts';
import { LANES, Type } from '../../../ir/types.ts';
import type { BuiltInInput, Shader } from '../../../shader/interface.ts';
import { claimLinesAhead } from '../claim-lines.ts';
import { buildGeometryStage, type ResourceState } from '../stage.ts';
import type { VertexState } from '../state.ts';
import type { VertexLayout } from '../vertex-layout.ts';
import { VertexFetcher } from './vertex-fetch.ts';
import { adjacentRecords, storeVertices } from './vertex-records.ts';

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
      const records = b.address(vertices, first, layout.bytes);
      claimLinesAhead(b, records, LANES * layout.bytes);
      const vertexIndex = b.add(b.load(Type.VI32, b.address(indices, first, 4)), baseVertex);
      const fetcher = new VertexFetcher(stage, state, vertexIndex, instance);
      const inputs = new Map(shader.info.inputs.map(({ slot }) => [slot, fetcher.fetch(slot)]));
      const result = shader.emit(b, {
        mask: b.lt(b.laneIndex(), b.sub(count, first)),
        resources: stage.resources(resources),
        input: (slot) => inputs.get(slot) ?? b.i32(0),
        builtIn: (name) => (name === 'VertexIndex' ? vertexIndex : (uniforms[name] ?? b.i32(0))),
      });
      storeVertices(b, layout, adjacentRecords(b, layout, records), result);
    });
  });
}
