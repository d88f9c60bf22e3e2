import { VkFormat, VkImageUsage, VkIndexType } from '../../src/abi/generated/vulkan.ts';
import {
  clearColor,
  clearDepth,
  GpuBuffer,
  graphicsPipeline,
  Image,
  Picture,
  render,
  vk,
  type Gpu,
  type GraphicsState,
  type Pipeline,
  type Targets,
  type VertexLayout,
} from '../../src/client/index.ts';
import { testGpu } from './gpu.ts';
import { glsl, type Shader } from './shaders.ts';

/** One triangle that covers the target, with `uv` from 0 to 1 at location 0. */
export const COVER_TARGET = `
  layout(location = 0) out vec2 uv;
  void main() {
    uv = vec2(gl_VertexIndex & 1, gl_VertexIndex >> 1) * 2.0;
    gl_Position = vec4(uv * 2.0 - 1.0, 0, 1);
  }`;

/** Writes the vec4 at location 0. */
export const PASS_COLOR = `
  layout(location = 0) in vec4 color;
  layout(location = 0) out vec4 result;
  void main() { result = color; }`;

export interface VertexData extends VertexLayout {
  data: ArrayBufferView;
}

export interface DrawCall extends GraphicsState {
  /** COVER_TARGET unless given. */
  vertex?: Shader;
  control?: Shader;
  evaluation?: Shader;
  geometry?: Shader;
  /** PASS_COLOR unless given. */
  fragment?: Shader;
  vertexBuffers?: VertexData[];
  indices?: Uint16Array | Uint32Array;
  /** Vertices to draw; by default all the indices, or else 3. */
  count?: number;
  instances?: number;
  push?: ArrayBufferView;
  /** Takes the place of the draw command, once everything is bound. */
  record?: (commands: number, pipeline: Pipeline) => void;
}

export interface TargetOptions {
  gpu?: Gpu;
  /** 64 by 64 unless given. */
  width?: number;
  height?: number;
  /** R8G8B8A8_UNORM unless given. */
  format?: VkFormat;
  /** Adds a depth or stencil attachment, cleared to 1 and 0. */
  depthFormat?: VkFormat;
  /** More than 1 is resolved. */
  samples?: number;
  /** Opaque black unless given. */
  background?: number[];
}

export function createTargets(
  gpu: Gpu,
  options: TargetOptions,
): Required<Pick<Targets, 'colors'>> & Targets {
  const { width = 64, height = 64, format, depthFormat, samples = 1 } = options;
  const usage = VkImageUsage.COLOR_ATTACHMENT;
  const color = {
    image: new Image(gpu, { width, height, format, usage, samples }),
    clear: clearColor(...(options.background ?? [0, 0, 0, 1])),
    resolve: samples > 1 ? new Image(gpu, { width, height, format, usage }) : undefined,
  };
  if (!depthFormat) return { colors: [color] };
  const depthUsage = VkImageUsage.DEPTH_STENCIL_ATTACHMENT;
  const depth = new Image(gpu, { width, height, format: depthFormat, usage: depthUsage, samples });
  return { colors: [color], depth: { image: depth, clear: clearDepth() } };
}

/** Creates what a draw needs, and gives the function that records it. */
export function prepareDraw(gpu: Gpu, targets: Targets, call: DrawCall) {
  const { vertexBuffers = [], indices, count = indices?.length ?? 3, instances = 1 } = call;
  const pipeline = graphicsPipeline(gpu, targets, {
    vertexLayouts: vertexBuffers,
    ...call,
    vertex: glsl('vert', call.vertex ?? COVER_TARGET),
    control: call.control && glsl('tesc', call.control),
    evaluation: call.evaluation && glsl('tese', call.evaluation),
    geometry: call.geometry && glsl('geom', call.geometry),
    fragment: glsl('frag', call.fragment ?? PASS_COLOR),
  });
  const buffers = vertexBuffers.map(({ data }) => new GpuBuffer(gpu, data).handle);
  const indexBuffer = indices && new GpuBuffer(gpu, indices);
  const indexType = indices instanceof Uint16Array ? VkIndexType.UINT16 : VkIndexType.UINT32;

  return (commands: number): void => {
    pipeline.bind(commands);
    if (call.push) pipeline.push(commands, call.push);
    buffers.forEach((buffer, binding) => vk.cmdBindVertexBuffers(commands, binding, [buffer], [0]));
    if (indexBuffer) vk.cmdBindIndexBuffer(commands, indexBuffer.handle, 0, indexType);

    if (call.record) call.record(commands, pipeline);
    else if (indexBuffer) vk.cmdDrawIndexed(commands, count, instances, 0, 0, 0);
    else vk.cmdDraw(commands, count, instances, 0, 0);
  };
}

/**
 * Makes the draws in one pass, and reads back the colour target. For a format other than RGBA8,
 * the picture's `pixels` are its raw texels.
 */
export function draw(calls: DrawCall | DrawCall[], options: TargetOptions = {}): Picture {
  const { gpu = testGpu() } = options;
  return gpu.scoped(() => {
    const targets = createTargets(gpu, options);
    const draws = [calls].flat().map((call) => prepareDraw(gpu, targets, call));
    gpu.run((commands) => render(commands, targets, () => draws.forEach((one) => one(commands))));
    const [{ image, resolve }] = targets.colors;
    return Picture.of(resolve ?? image);
  });
}
