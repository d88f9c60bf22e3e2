import { expect, test } from 'vitest';
import {
  clearColor,
  draw,
  Image,
  prepareDraw,
  render,
  VkImageUsage,
  withGpu,
} from '../support/index.ts';
import { colored, randomTriangles, SIZE } from './scenes/scene.ts';

const trianglesSeenFrom = (view: string) =>
  colored(randomTriangles(10, 1.3), {
    vertex: `
      #extension GL_EXT_multiview : require
      layout(location = 0) in vec4 position;
      layout(location = 1) in vec4 vertexColor;
      layout(location = 0) out vec4 color;
      void main() { gl_Position = ${view} == 0 ? position : position.yxzw; color = vertexColor; }`,
  });

test('each view of one pass is what a pass of its own draws', () =>
  withGpu((gpu) => {
    const image = new Image(gpu, { ...SIZE, layers: 2, usage: VkImageUsage.COLOR_ATTACHMENT });
    const targets = { colors: [{ image, clear: clearColor(0, 0, 0, 1) }], viewMask: 0b11 };
    const drawViews = prepareDraw(gpu, targets, trianglesSeenFrom('gl_ViewIndex'));
    gpu.run((commands) => render(commands, targets, () => drawViews(commands)));

    const [first, second] = ['0', '1'].map((view) => draw(trianglesSeenFrom(view), SIZE).pixels);
    expect(Buffer.compare(first, second)).not.toBe(0);
    expect(Buffer.compare(image.download(), Buffer.concat([first, second]))).toBe(0);
  }));
