import type { Func, Node } from '../../../ir/node.ts';
import { Access } from '../../../ir/ops.ts';
import { LANES, Type } from '../../../ir/types.ts';
import type { BuiltInInput, Shader } from '../../../shader/interface.ts';
import { cornerBytes, primitiveIdOffset } from '../geometry/corners.ts';
import { adjacentRecords, loadInput, storeVertices } from '../geometry/vertex-records.ts';
import { PatchLayout, Statistic } from '../layouts.ts';
import { buildGeometryStage, type ResourceState } from '../stage.ts';
import type { TessellatorState } from '../state.ts';
import type { VertexLayout } from '../vertex-layout.ts';
import { domainCoordinates } from './domain.ts';
import type { PatchRecords } from './patch.ts';

/** Runs the control shader for each of a batch's patches. They go where triangles otherwise would. */
export function buildControlShading(
  shader: Shader,
  patchSize: number,
  layouts: { readonly input: VertexLayout; readonly output: PatchRecords },
  resources: ResourceState,
): Func {
  return buildGeometryStage('tessellation control', (stage) => {
    const { b, batch } = stage;
    const { output } = layouts;
    const count = batch.get('primitiveCount');
    const input = {
      layout: layouts.input,
      vertices: batch.get('vertices'),
      corners: batch.get('corners'),
      cornerCount: patchSize,
    };
    b.for(0, count, 1, (index) => {
      const record = b.mul(index, cornerBytes(patchSize));
      const patch = PatchLayout.at(b, b.address(batch.get('triangles'), index, output.bytes));
      const id = b.gather(Type.I32, input.corners, record, primitiveIdOffset(patchSize));
      b.store(patch.addressOf('levels'), 0, b.constant(Type.VF32, 0));
      patch.set('id', id);
      const builtIns: Partial<Record<BuiltInInput, Node>> = {
        PrimitiveId: id,
        PatchVertices: b.i32(patchSize),
        ViewIndex: batch.get('view'),
      };
      shader.emit(b, {
        mask: b.constant(Type.Mask, 1),
        resources: stage.resources(resources),
        controlInvocations: output.vertexCount,
        input: () => b.i32(0),
        builtIn: (name) => builtIns[name] ?? b.i32(0),
        load: (place) =>
          place.direction === 'input'
            ? loadInput(b, input, record, place)
            : b.gather(Type.F32, patch.address, output.offsetOf(b, place)),
        store: (place, value, mask) =>
          b.scatter(patch.address, output.offsetOf(b, place), 0, value, mask),
      });
    });
    stage.count(Statistic.ControlPatches, count);
  });
}

/** Shades the points of one patch that the tessellator left in the scratch memory. */
export function buildEvaluationShading(
  shader: Shader,
  domain: TessellatorState['domain'],
  layouts: { readonly input: PatchRecords; readonly output: VertexLayout },
  resources: ResourceState,
): Func {
  return buildGeometryStage('tessellation evaluation', (stage, points) => {
    const { b, batch } = stage;
    const { input, output } = layouts;
    const count = batch.get('vertexCount');
    const vertices = batch.get('vertices');
    const patch = PatchLayout.at(b, batch.get('patch'));
    const builtIns: Partial<Record<BuiltInInput, Node>> = {
      PrimitiveId: patch.get('id'),
      PatchVertices: b.i32(input.vertexCount),
      ViewIndex: batch.get('view'),
    };
    b.for(0, count, LANES, (first) => {
      const coordinates = domainCoordinates(
        b,
        domain,
        patch,
        b.load(Type.VI32, b.address(points, first, 4)),
      );
      const result = shader.emit(b, {
        mask: b.lt(b.laneIndex(), b.sub(count, first)),
        resources: stage.resources(resources),
        input: () => b.i32(0),
        builtIn: (name, component) =>
          name === 'TessCoord' ? coordinates[component] : (builtIns[name] ?? b.i32(0)),
        load: (place) =>
          b.gather(Type.F32, patch.address, input.offsetOf(b, place), 0, Access.Constant),
      });
      storeVertices(
        b,
        output,
        adjacentRecords(b, output, b.address(vertices, first, output.bytes)),
        result,
      );
    });
    stage.count(Statistic.EvaluationInvocations, count);
  });
}
