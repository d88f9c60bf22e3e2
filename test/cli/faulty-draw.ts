// Draws with a named pipeline whose shaders read past a buffer and use an unwritten descriptor.
import {
  draw,
  GpuBuffer,
  openGpu,
  storageBuffer,
  vk,
  VkObjectType,
  VkPipelineBindPoint,
  createSet,
  type Pipeline,
} from '../support/index.ts';

const gpu = openGpu({ instanceExtensions: ['VK_EXT_debug_utils'] });
const descriptors = [0, 1].map(() => storageBuffer(new GpuBuffer(gpu, 8)));

const vertex = `
  layout(binding = 0) readonly buffer Depths { float depths[]; };
  void main() {
    vec2 corner = vec2(gl_VertexIndex & 1, gl_VertexIndex >> 1) * 4.0 - 1.0;
    gl_Position = vec4(corner, depths[gl_VertexIndex], 1);
  }`;
const fragment = `
  layout(binding = 1) readonly buffer Shade { float shade; };
  layout(location = 0) out vec4 color;
  void main() { color = vec4(shade); }`;

function record(commands: number, { handle, layout, setLayout }: Pipeline) {
  const name = { objectType: VkObjectType.PIPELINE, objectHandle: handle, pObjectName: '../sky' };
  vk.setDebugUtilsObjectNameEXT(gpu.device, name);
  const halfWritten = createSet(gpu, setLayout, descriptors, 1);
  vk.cmdBindDescriptorSets(commands, VkPipelineBindPoint.GRAPHICS, layout, 0, [halfWritten], []);
  vk.cmdDraw(commands, 3, 1, 0, 0);
}

draw({ vertex, fragment, descriptors, record }, { gpu, width: 1, height: 1 });
