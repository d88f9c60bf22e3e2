// Computes and renders with the `webgpu` package in the given folder, and prints the results.
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';

const entry = createRequire(join(process.argv[2], 'index.js')).resolve('webgpu');
const { create, globals } = await import(pathToFileURL(entry));
const { GPUBufferUsage, GPUTextureUsage, GPUMapMode } = globals;

const SUM_SQUARES = `
  @group(0) @binding(0) var<storage, read_write> sums: array<atomic<u32>>;
  var<workgroup> squares: array<u32, 64>;

  @compute @workgroup_size(64)
  fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {
    let index = group.x * 64 + lane;
    squares[lane] = index * index;
    workgroupBarrier();
    atomicAdd(&sums[group.x], squares[63 - lane]);
  }`;

const TWO_LAYERS = `
  @group(0) @binding(0) var image: texture_2d<f32>;
  @group(0) @binding(1) var nearest: sampler;
  struct Corner {
    @builtin(position) position: vec4f,
    @location(0) uv: vec2f,
    @location(1) @interpolate(flat) layer: u32,
  }

  @vertex fn place(@builtin(vertex_index) id: u32, @builtin(instance_index) layer: u32) -> Corner {
    let uv = vec2f(vec2u(id & 1, id >> 1)) * 2;
    return Corner(vec4f(uv.x * 2 - 1, 1 - uv.y * 2, 0.25 + f32(layer) / 2, 1), uv, layer);
  }

  @fragment fn shade(corner: Corner) -> @location(0) vec4f {
    return textureSample(image, nearest, corner.uv) + f32(corner.layer);
  }`;

const gpu = create(['backend=vulkan']);
const adapter = await gpu.requestAdapter();
if (!adapter) throw new Error('Dawn found no adapter');
const device = await adapter.requestDevice();

function bindGroup(pipeline, resources) {
  const entries = resources.map((resource, binding) => ({ binding, resource }));
  return device.createBindGroup({ layout: pipeline.getBindGroupLayout(0), entries });
}

async function submitAndRead(size, record) {
  const buffer = device.createBuffer({
    size,
    usage: GPUBufferUsage.COPY_DST | GPUBufferUsage.MAP_READ,
  });
  const encoder = device.createCommandEncoder();
  record(encoder, buffer);
  device.queue.submit([encoder.finish()]);
  await buffer.mapAsync(GPUMapMode.READ);
  return buffer.getMappedRange().slice(0);
}

async function compute() {
  const module = device.createShaderModule({ code: SUM_SQUARES });
  const pipeline = device.createComputePipeline({ layout: 'auto', compute: { module } });
  const usage = GPUBufferUsage.STORAGE | GPUBufferUsage.COPY_SRC;
  const buffer = device.createBuffer({ size: 16, usage });
  const bytes = await submitAndRead(16, (encoder, result) => {
    const pass = encoder.beginComputePass();
    pass.setPipeline(pipeline);
    pass.setBindGroup(0, bindGroup(pipeline, [{ buffer }]));
    pass.dispatchWorkgroups(4);
    pass.end();
    encoder.copyBufferToBuffer(buffer, 0, result, 0, 16);
  });
  return [...new Uint32Array(bytes)];
}

async function render() {
  const { RENDER_ATTACHMENT, TEXTURE_BINDING, COPY_SRC, COPY_DST } = GPUTextureUsage;
  const [format, size] = ['rgba8unorm', [64, 64]];
  const multisampled = (format) =>
    device.createTexture({ size, format, sampleCount: 4, usage: RENDER_ATTACHMENT }).createView();
  const target = device.createTexture({ size, format, usage: RENDER_ATTACHMENT | COPY_SRC });
  const texture = device.createTexture({ size: [2, 2], format, usage: TEXTURE_BINDING | COPY_DST });
  const texels = Uint32Array.of(0xff0000ff, 0xff00ff00, 0xffff0000, 0xff996633);
  device.queue.writeTexture({ texture }, texels, { bytesPerRow: 8 }, [2, 2]);

  const module = device.createShaderModule({ code: TWO_LAYERS });
  const pipeline = device.createRenderPipeline({
    layout: 'auto',
    vertex: { module },
    fragment: { module, targets: [{ format }] },
    depthStencil: { format: 'depth24plus', depthWriteEnabled: true, depthCompare: 'less' },
    multisample: { count: 4 },
  });
  const bytes = await submitAndRead(64 * 256, (encoder, buffer) => {
    const color = { view: multisampled(format), resolveTarget: target.createView() };
    const pass = encoder.beginRenderPass({
      colorAttachments: [{ ...color, loadOp: 'clear', storeOp: 'discard' }],
      depthStencilAttachment: {
        view: multisampled('depth24plus'),
        depthClearValue: 1,
        depthLoadOp: 'clear',
        depthStoreOp: 'discard',
      },
    });
    pass.setPipeline(pipeline);
    pass.setBindGroup(0, bindGroup(pipeline, [texture.createView(), device.createSampler()]));
    pass.draw(3, 2);
    pass.end();
    encoder.copyTextureToBuffer({ texture: target }, { buffer, bytesPerRow: 256 }, size);
  });
  const pixel = (x, y) => [...new Uint8Array(bytes, y * 256 + x * 4, 4)];
  return [pixel(16, 16), pixel(48, 16), pixel(16, 48), pixel(48, 48)];
}

const report = {
  adapter: adapter.info.device,
  compatibility:
    adapter.featureLevel !== 'core' && !adapter.features.has('core-features-and-limits'),
  sums: await compute(),
  pixels: await render(),
};
device.destroy();
// Dawn keeps the event loop alive for as long as its instance lives.
process.stdout.write(JSON.stringify(report), () => process.exit());
