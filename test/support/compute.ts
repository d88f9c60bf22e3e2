import {
  computePipeline,
  GpuBuffer,
  storageBuffer,
  vk,
  type Gpu,
  type PipelineOptions,
} from '../../src/client/index.ts';
import { testGpu } from './gpu.ts';
import { glsl, type Shader } from './shaders.ts';

export interface ComputeOptions extends PipelineOptions {
  gpu?: Gpu;
  groups?: number | number[];
  push?: ArrayBufferView;
}

/**
 * Dispatches a shader with the arrays as storage buffers from binding 0, and gives back copies of
 * them as the shader left them. Any `descriptors` are bound after the arrays.
 */
export function compute<const Arrays extends ArrayBufferView[]>(
  shader: Shader,
  arrays: Arrays,
  options: ComputeOptions = {},
): Arrays {
  const { gpu = testGpu(), groups = 1, push } = options;
  const [x, y = 1, z = 1] = [groups].flat();
  return gpu.scoped(() => {
    const buffers = arrays.map((array) => new GpuBuffer(gpu, array));
    const descriptors = [
      ...buffers.map((buffer) => storageBuffer(buffer)),
      ...(options.descriptors ?? []),
    ];
    const pipeline = computePipeline(gpu, glsl('comp', shader), { ...options, descriptors });
    gpu.run((commands) => {
      pipeline.bind(commands);
      if (push) pipeline.push(commands, push);
      vk.cmdDispatch(commands, x, y, z);
    });
    const typeOf = (array: object) => array.constructor as new (buffer: ArrayBuffer) => unknown;
    return buffers.map((buffer, index) => buffer.read(typeOf(arrays[index]))) as Arrays;
  });
}
