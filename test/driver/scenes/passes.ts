// Work that spans passes, subpasses and command buffers.
import {
  clearColor,
  computePipeline,
  coverTarget,
  createSampler,
  glsl,
  Image,
  inputAttachment,
  Picture,
  prepareDraw,
  render,
  storageImage,
  texture,
  vk,
  VkAccess,
  VkAttachmentLoadOp,
  VkFormat,
  VkImageLayout,
  VkImageUsage,
  VkPipelineStage,
  VkSubpassContents,
  type Gpu,
} from '../../support/index.ts';
import { colored, EDGES, randomTriangles, SIZE, wavyImage, type Scenes } from './scene.ts';

const { GENERAL } = VkImageLayout;
const { COLOR_ATTACHMENT, INPUT_ATTACHMENT, SAMPLED, STORAGE } = VkImageUsage;
const TRIANGLES = colored(randomTriangles(10, 1.3, 3));
const CLEAR = clearColor(0.1, 0.2, 0.3, 1);

const target = (gpu: Gpu, format?: VkFormat) =>
  new Image(gpu, { ...SIZE, format, usage: COLOR_ATTACHMENT | INPUT_ATTACHMENT | SAMPLED });

function renderToTextures(gpu: Gpu): Picture {
  const layers = [VkFormat.R16G16B16A16_SFLOAT, VkFormat.R32_UINT].map((format) =>
    target(gpu, format),
  );
  const first = { colors: layers.map((image) => ({ image, clear: clearColor() })) };
  const drawLayers = prepareDraw(gpu, first, {
    ...TRIANGLES,
    fragment: `
      layout(location = 0) in vec4 color;
      layout(location = 0) out vec4 bright;
      layout(location = 1) out uint column;
      void main() { bright = color * 100.0; column = uint(gl_FragCoord.x) << 20; }`,
  });
  const second = { colors: [{ image: target(gpu), clear: CLEAR }] };
  const sampler = createSampler(gpu, { magFilter: 0, minFilter: 0, mipmapMode: 0 });
  const combine = prepareDraw(gpu, second, {
    fragment: `
      layout(binding = 0) uniform sampler2D bright;
      layout(binding = 1) uniform usampler2D column;
      layout(location = 0) in vec2 uv;
      layout(location = 0) out vec4 color;
      void main() {
        color = vec4(texture(bright, 1.0 - uv).rg / 100.0, float(texture(column, uv).r >> 20) / 255.0, 1);
      }`,
    descriptors: layers.map((image) => texture(image, sampler)),
  });
  gpu.run((commands) => {
    render(commands, first, () => drawLayers(commands));
    render(commands, second, () => combine(commands));
  });
  return Picture.of(second.colors[0].image);
}

function drawOverLoadedImage(gpu: Gpu): Picture {
  const image = wavyImage(gpu, { ...SIZE, usage: COLOR_ATTACHMENT });
  const drawTriangles = prepareDraw(gpu, { colors: [{ image }] }, TRIANGLES);
  gpu.run((commands) => render(commands, { colors: [{ image }] }, () => drawTriangles(commands)));
  return Picture.of(image);
}

function createTwoSubpasses(gpu: Gpu): number {
  const attachment = {
    ...{ format: VkFormat.R8G8B8A8_UNORM, samples: 1, loadOp: VkAttachmentLoadOp.CLEAR },
    ...{ initialLayout: GENERAL, finalLayout: GENERAL },
  };
  const [first, second] = [0, 1].map((index) => [{ attachment: index, layout: GENERAL }]);
  const renderPass = vk.createRenderPass(gpu.device, {
    pAttachments: [attachment, attachment],
    pSubpasses: [
      { pColorAttachments: first },
      { pInputAttachments: first, pColorAttachments: second },
    ],
    pDependencies: [
      {
        dstSubpass: 1,
        srcStageMask: VkPipelineStage.COLOR_ATTACHMENT_OUTPUT,
        dstStageMask: VkPipelineStage.FRAGMENT_SHADER,
        srcAccessMask: VkAccess.COLOR_ATTACHMENT_WRITE,
        dstAccessMask: VkAccess.INPUT_ATTACHMENT_READ,
      },
    ],
  });
  return gpu.own(renderPass, vk.destroyRenderPass);
}

function readInputAttachment(gpu: Gpu): Picture {
  const images = [target(gpu), target(gpu)];
  const views = images.map((image) => image.view());
  const renderPass = createTwoSubpasses(gpu);
  const framebuffer = vk.createFramebuffer(gpu.device, {
    renderPass,
    pAttachments: views,
    ...SIZE,
    layers: 1,
  });
  gpu.own(framebuffer, vk.destroyFramebuffer);

  const targets = { colors: [{ image: images[0] }] };
  const drawTriangles = prepareDraw(gpu, targets, { ...TRIANGLES, renderPass });
  const invert = prepareDraw(gpu, targets, {
    fragment: `
      layout(binding = 0, input_attachment_index = 0) uniform subpassInput earlier;
      layout(location = 0) in vec2 uv;
      layout(location = 0) out vec4 color;
      void main() { color = 1.0 - subpassLoad(earlier).gbra * uv.x; }`,
    descriptors: [inputAttachment(views[0])],
    renderPass,
    subpass: 1,
  });
  const begin = {
    renderPass,
    framebuffer,
    renderArea: { extent: SIZE },
    pClearValues: [CLEAR, CLEAR],
  };
  gpu.run((commands) => {
    vk.cmdBeginRenderPass(commands, begin, VkSubpassContents.INLINE);
    coverTarget(commands, images[0]);
    drawTriangles(commands);
    vk.cmdNextSubpass(commands, VkSubpassContents.INLINE);
    invert(commands);
    vk.cmdEndRenderPass(commands);
  });
  return Picture.of(images[1]);
}

function filterInCompute(gpu: Gpu): Picture {
  const source = wavyImage(gpu, { ...SIZE, usage: STORAGE });
  const edges = new Image(gpu, { ...SIZE, usage: STORAGE });
  const shader = `
    layout(local_size_x = 5, local_size_y = 3) in;
    layout(binding = 0, rgba8) uniform readonly image2D source;
    layout(binding = 1, rgba8) uniform writeonly image2D edges;
    void main() {
      ivec2 texel = ivec2(gl_GlobalInvocationID.xy), size = imageSize(source);
      if (any(greaterThanEqual(texel, size))) return;
      imageStore(edges, texel, abs(imageLoad(source, (texel + 9) % size) - imageLoad(source, texel)));
    }`;
  const descriptors = [storageImage(source), storageImage(edges)];
  const pipeline = computePipeline(gpu, glsl('comp', shader), { descriptors });
  gpu.run((commands) => {
    pipeline.bind(commands);
    vk.cmdDispatch(commands, Math.ceil(SIZE.width / 5), Math.ceil(SIZE.height / 3), 1);
  });
  return Picture.of(edges);
}

export const passScenes: Scenes = {
  'two targets sampled by the next pass': { render: renderToTextures, outliers: 0.008 },
  'a pass that loads its target': { render: drawOverLoadedImage, ...EDGES },
  'a subpass that reads an input attachment': { render: readInputAttachment, ...EDGES },
  'a compute filter between storage images': { render: filterInCompute, channel: 1 },
};
