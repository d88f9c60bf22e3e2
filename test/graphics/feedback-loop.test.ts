import { expect, test } from 'vitest';
import {
  clearColor,
  clearDepth,
  Image,
  inputAttachment,
  openGpu,
  Picture,
  prepareDraw,
  render,
  struct,
  VkFormat,
  VkImageUsage,
  VkPhysicalDeviceDynamicRenderingLocalReadFeatures,
} from '../support/index.ts';

test('a shader that reads the depth attachment gets the depth from before its own fragment', () => {
  const gpu = openGpu({
    extensions: ['VK_KHR_dynamic_rendering_local_read'],
    extensionFeatures: struct(VkPhysicalDeviceDynamicRenderingLocalReadFeatures, {}),
  });
  const { COLOR_ATTACHMENT, DEPTH_STENCIL_ATTACHMENT, INPUT_ATTACHMENT } = VkImageUsage;
  const size = { width: 8, height: 8 };
  const color = new Image(gpu, { ...size, usage: COLOR_ATTACHMENT });
  const usage = DEPTH_STENCIL_ATTACHMENT | INPUT_ATTACHMENT;
  const depth = new Image(gpu, { ...size, format: VkFormat.D32_SFLOAT, usage });
  const targets = {
    colors: [{ image: color, clear: clearColor(0, 0, 0, 1) }],
    depth: { image: depth, clear: clearDepth(0.6) },
  };
  const fragment = `
    layout(binding = 0, input_attachment_index = 1) uniform subpassInput depth;
    layout(location = 0) out vec4 color;
    void main() { color = vec4(subpassLoad(depth).r); }`;
  const record = prepareDraw(gpu, targets, { fragment, descriptors: [inputAttachment(depth)] });
  gpu.run((commands) => render(commands, targets, () => record(commands)));

  expect(Picture.of(color).at(3, 3)[0]).toBe(153);
  expect(new Float32Array(depth.download().slice().buffer)[0]).toBe(0);
  gpu.destroy();
});
