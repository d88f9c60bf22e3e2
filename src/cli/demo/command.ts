import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { Gpu, Picture } from '../../client/index.ts';
import { prepareFrame } from './frame.ts';

const SCORIA_MANIFEST = fileURLToPath(
  new URL('../../../manifest/scoria_icd.json', import.meta.url),
);
const SIDES = { least: 16, most: 8192 };

export const DEMO_USAGE = `scoria demo            renders a scene, with no display, and writes a PNG
  --output <file>      default demo.png
  --size <WxH>         default 1600x900
  --driver <manifest>  renders with another Vulkan driver`;

function parseSize(text: string): { width: number; height: number } {
  const [width, height] = /^(\d+)x(\d+)$/.exec(text)?.slice(1).map(Number) ?? [];
  if (![width, height].every((side) => side >= SIDES.least && side <= SIDES.most)) {
    const range = `from ${SIDES.least} to ${SIDES.most}`;
    throw new Error(`--size takes two sides ${range}, as in 1600x900, not "${text}"`);
  }
  return { width, height };
}

function timed<T>(label: string, work: () => T): T {
  const start = performance.now();
  const result = work();
  console.log(`${label.padEnd(32)}${(performance.now() - start).toFixed(0).padStart(6)} ms`);
  return result;
}

export function demo(args: string[]): void {
  const { values } = parseArgs({
    args,
    options: {
      output: { type: 'string', default: 'demo.png' },
      size: { type: 'string', default: '1600x900' },
      driver: { type: 'string', default: SCORIA_MANIFEST },
    },
  });
  const { width, height } = parseSize(values.size);
  if (!existsSync(values.driver)) throw new Error(`there is no manifest at ${values.driver}`);

  const gpu = new Gpu({ manifest: resolve(values.driver) });
  try {
    console.log(`Rendering ${width}×${height} on ${gpu.properties.deviceName}`);
    const frame = timed('Shaders, meshes and textures', () => prepareFrame(gpu, width, height));
    timed('First frame', () => gpu.run(frame.record));
    timed('Second frame', () => gpu.run(frame.record));
    Picture.of(frame.output).save(values.output);
    console.log(`Wrote ${resolve(values.output)}`);
  } finally {
    gpu.destroy();
  }
}
