// Basalt columns along a river of lava, below a volcano at dusk.
import { VkBlendFactor, VkCullMode, VkFormat, VkIndexType } from '../../abi/generated/vulkan.ts';
import {
  GpuBuffer,
  graphicsPipeline,
  vk,
  type Descriptor,
  type Gpu,
  type GraphicsState,
  type Recording,
  type Targets,
} from '../../client/index.ts';
import { column, honeycomb, landscape, sphere, square, type Mesh } from './meshes.ts';
import { loadShader } from './shaders.ts';

export interface SceneObject {
  /** Names a vertex and a fragment shader. */
  name: string;
  mesh: Mesh;
  /** A count, or the x and z of each instance. */
  instances: number | Float32Array;
  castsShadow?: boolean;
  state?: GraphicsState;
}

export const ADDITIVE: GraphicsState = {
  depthStencil: { depthWriteEnable: false },
  blend: {
    blendEnable: true,
    srcColorBlendFactor: VkBlendFactor.ONE,
    dstColorBlendFactor: VkBlendFactor.ONE,
  },
};
const SOLID: GraphicsState = { rasterization: { cullMode: VkCullMode.BACK } };

/** In drawing order: near before far, and what glows through last. */
export const sceneObjects = (): SceneObject[] => [
  { name: 'boulder', mesh: sphere(24), instances: 22, castsShadow: true, state: SOLID },
  { name: 'column', mesh: column(), instances: honeycomb(0.5), castsShadow: true, state: SOLID },
  { name: 'land', mesh: landscape(), instances: 1, state: SOLID },
  { name: 'lava', mesh: square(), instances: 1 },
  { name: 'sky', mesh: sphere(8), instances: 1 },
  { name: 'ember', mesh: square(), instances: 2600, state: ADDITIVE },
];

export interface View {
  targets: Targets;
  descriptors: Descriptor[];
  projection: number[];
}

/** Gives the recording that draws an object in a view. A view with no colour needs no shading. */
export function prepareObject(gpu: Gpu, object: SceneObject, view: View): Recording {
  const { name, mesh, instances } = object;
  const isPlaced = typeof instances !== 'number';
  const pipeline = graphicsPipeline(gpu, view.targets, {
    ...object.state,
    vertex: loadShader(`${name}.vert`),
    fragment: view.targets.colors && loadShader(`${name}.frag`),
    descriptors: view.descriptors,
    vertexLayouts: [
      { attributes: [VkFormat.R32G32B32_SFLOAT] },
      ...(isPlaced ? [{ attributes: [VkFormat.R32G32_SFLOAT], perInstance: true }] : []),
    ],
  });
  const vertexData = isPlaced ? [mesh.positions, instances] : [mesh.positions];
  const buffers = vertexData.map((data) => new GpuBuffer(gpu, data).handle);
  const offsets = buffers.map(() => 0);
  const indices = new GpuBuffer(gpu, mesh.indices);
  const instanceCount = isPlaced ? instances.length / 2 : instances;

  return (commands) => {
    pipeline.bind(commands);
    pipeline.push(commands, Float32Array.from(view.projection));
    vk.cmdBindVertexBuffers(commands, 0, buffers, offsets);
    vk.cmdBindIndexBuffer(commands, indices.handle, 0, VkIndexType.UINT32);
    vk.cmdDrawIndexed(commands, mesh.indices.length, instanceCount, 0, 0, 0);
  };
}
