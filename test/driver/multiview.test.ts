import { expect, test } from 'vitest';
import {
  clearColor,
  draw,
  Image,
  prepareDraw,
  render,
  VkImageUsage,
  VkPipelineCreate,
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

const drawBothViews = (flags = 0) =>
  withGpu((gpu) => {
    const image = new Image(gpu, { ...SIZE, layers: 2, usage: VkImageUsage.COLOR_ATTACHMENT });
    const targets = { colors: [{ image, clear: clearColor(0, 0, 0, 1) }], viewMask: 0b11 };
    const drawViews = prepareDraw(gpu, targets, { ...trianglesSeenFrom('gl_ViewIndex'), flags });
    gpu.run((commands) => render(commands, targets, () => drawViews(commands)));
    return image.download();
  });

const drawAlone = (view: string) => draw(trianglesSeenFrom(view), SIZE).pixels;

test('each view of one pass is what a pass of its own draws', () => {
  const [first, second] = ['0', '1'].map(drawAlone);
  expect(Buffer.compare(first, second)).not.toBe(0);
  expect(Buffer.compare(drawBothViews(), Buffer.concat([first, second]))).toBe(0);
});

test("a pipeline may take its view index from the one device's index", () => {
  const views = drawBothViews(VkPipelineCreate.VIEW_INDEX_FROM_DEVICE_INDEX);
  expect(Buffer.compare(views, Buffer.concat(['0', '0'].map(drawAlone)))).toBe(0);
});
