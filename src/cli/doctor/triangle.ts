// A program that draws a triangle on the loader's first device, and checks every pixel.
import { VkImageUsage } from '../../abi/generated/vulkan.ts';
import {
  clearColor,
  Gpu,
  graphicsPipeline,
  Image,
  Picture,
  render,
  vk,
} from '../../client/index.ts';
import { compileShader } from '../demo/shaders.ts';

const SIDE = 64;
const ORANGE = [255, 102, 0, 255];
const BLUE = [0, 0, 255, 255];

const VERTEX = `#version 450
  void main() { gl_Position = vec4(vec2(gl_VertexIndex & 1, gl_VertexIndex >> 1) * 2 - 1, 0, 1); }`;
const FRAGMENT = `#version 450
  layout(location = 0) out vec4 color;
  void main() { color = vec4(1, 0.4, 0, 1); }`;

function drawUpperLeftHalf(gpu: Gpu): Picture {
  const image = new Image(gpu, { width: SIDE, height: SIDE, usage: VkImageUsage.COLOR_ATTACHMENT });
  const targets = { colors: [{ image, clear: clearColor(0, 0, 1, 1) }] };
  const pipeline = graphicsPipeline(gpu, targets, {
    vertex: compileShader(VERTEX, 'vertex'),
    fragment: compileShader(FRAGMENT, 'fragment'),
  });
  gpu.run((commands) =>
    render(commands, targets, () => {
      pipeline.bind(commands);
      vk.cmdDraw(commands, 3, 1, 0, 0);
    }),
  );
  return Picture.of(image);
}

function verify(picture: Picture): void {
  for (let y = 0; y < SIDE; y++) {
    for (let x = 0; x < SIDE; x++) {
      // The centres on the diagonal lie on a lower right edge, which is outside.
      const expected = (x + y < SIDE - 1 ? ORANGE : BLUE).join();
      const actual = picture.at(x, y).join();
      if (actual !== expected) throw new Error(`pixel ${x}, ${y} is ${actual}, not ${expected}`);
    }
  }
}

try {
  const gpu = new Gpu();
  verify(drawUpperLeftHalf(gpu));
  console.log(`drawn by ${gpu.properties.deviceName}, with every pixel right`);
  gpu.destroy();
} catch (error) {
  console.error((error as Error).message);
  process.exitCode = 1;
}
