// The demo's program. It imports generated code, so the command starts it only after the build.
import { Gpu, Picture } from '../../client/index.ts';
import type { DemoRequest } from './command.ts';
import { prepareFrame } from './frame.ts';

function timed<T>(label: string, work: () => T): T {
  const start = performance.now();
  const result = work();
  console.log(`${label.padEnd(32)}${(performance.now() - start).toFixed(0).padStart(6)} ms`);
  return result;
}

function renderDemo({ width, height, output, manifest }: DemoRequest): void {
  const gpu = new Gpu({ manifest });
  try {
    console.log(`Rendering ${width}×${height} on ${gpu.properties.deviceName}`);
    const frame = timed('Shaders, meshes and textures', () => prepareFrame(gpu, width, height));
    timed('First frame', () => gpu.run(frame.record));
    timed('Second frame', () => gpu.run(frame.record));
    Picture.of(frame.output).save(output);
    console.log(`Wrote ${output}`);
  } finally {
    gpu.destroy();
  }
}

try {
  renderDemo(JSON.parse(process.argv[2]));
} catch (error) {
  console.error(`scoria: ${(error as Error).message}`);
  process.exitCode = 1;
}
