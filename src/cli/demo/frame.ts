// The passes of the demo's frame: shadows, the multisampled scene, then bloom and tone mapping.
import { VkCompareOp, VkFormat, VkImageUsage } from '../../abi/generated/vulkan.ts';
import {
  clearColor,
  clearDepth,
  computePipeline,
  createSampler,
  GpuBuffer,
  Image,
  render,
  storageImage,
  texture,
  uniformBuffer,
  vk,
  type Gpu,
  type Recording,
} from '../../client/index.ts';
import { orthographic, perspective, type Vector } from './camera.ts';
import { CLAMPED, DRAWN_AND_SAMPLED, prepareFinish } from './finish.ts';
import { prepareObject, sceneObjects, type SceneObject, type View } from './scene.ts';
import { loadShader } from './shaders.ts';

const EYE: Vector = [0, 5.2, 0];
const GAZE: Vector = [0, -0.04, 1];
const ZOOM = 2.1;
const SUNLIGHT: Vector = [0.72, -0.26, -0.64];
const SAMPLES = 4;
const HDR = VkFormat.R16G16B16A16_SFLOAT;

export interface Frame {
  record: Recording;
  output: Image;
}

function createNoiseTexture(gpu: Gpu): Image {
  const side = 512;
  const usage = VkImageUsage.STORAGE | VkImageUsage.SAMPLED;
  const image = new Image(gpu, { width: side, height: side, format: HDR, usage, levels: 'all' });
  const firstLevel = image.view({ subresourceRange: { ...image.range, levelCount: 1 } });
  const descriptors = [storageImage(firstLevel)];
  const pipeline = computePipeline(gpu, loadShader('patterns.comp'), { descriptors });
  gpu.run((commands) => {
    pipeline.bind(commands);
    vk.cmdDispatch(commands, side / 8, side / 8, 1);
  });
  return image.generateMipmaps();
}

function createDepth(gpu: Gpu, width: number, height: number, samples = 1): Image {
  const usage = VkImageUsage.DEPTH_STENCIL_ATTACHMENT | (samples === 1 ? VkImageUsage.SAMPLED : 0);
  return new Image(gpu, { width, height, samples, usage, format: VkFormat.D32_SFLOAT });
}

function preparePass(gpu: Gpu, objects: SceneObject[], view: View): Recording {
  const draws = objects.map((object) => prepareObject(gpu, object, view));
  return (commands) =>
    render(commands, view.targets, () => draws.forEach((draw) => draw(commands)));
}

export function prepareFrame(gpu: Gpu, width: number, height: number): Frame {
  const objects = sceneObjects();
  const fromSun = orthographic([0, 0, 38], SUNLIGHT, 75);
  const world = new GpuBuffer(gpu, Float32Array.of(...fromSun, ...EYE, 0, ...SUNLIGHT, 0));
  const shared = [uniformBuffer(world), texture(createNoiseTexture(gpu), createSampler(gpu))];

  const shadowMap = createDepth(gpu, 2048, 2048);
  const casters = objects.filter((object) => object.castsShadow);
  const shadows = preparePass(gpu, casters, {
    targets: { depth: { image: shadowMap, clear: clearDepth() } },
    descriptors: shared,
    projection: fromSun,
  });

  const light = new Image(gpu, { width, height, format: HDR, usage: DRAWN_AND_SAMPLED });
  const usage = VkImageUsage.COLOR_ATTACHMENT;
  const samples = new Image(gpu, { width, height, format: HDR, usage, samples: SAMPLES });
  const comparing = { ...CLAMPED, compareEnable: true, compareOp: VkCompareOp.LESS };
  const scene = preparePass(gpu, objects, {
    targets: {
      colors: [{ image: samples, clear: clearColor(0, 0, 0, 1), resolve: light }],
      depth: { image: createDepth(gpu, width, height, SAMPLES), clear: clearDepth() },
    },
    descriptors: [...shared, texture(shadowMap, createSampler(gpu, comparing))],
    projection: perspective(EYE, GAZE, ZOOM, width / height),
  });

  const output = new Image(gpu, { width, height, format: VkFormat.R8G8B8A8_SRGB, usage });
  const passes = [shadows, scene, ...prepareFinish(gpu, light, output)];
  return { output, record: (commands) => passes.forEach((pass) => pass(commands)) };
}
