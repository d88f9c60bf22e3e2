// FFmpeg's filters that run on Vulkan: libplacebo, and its own.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { run } from '../build/shell.ts';
import { findDriver, REFERENCE, type Driver } from '../drivers/drivers.ts';
import { psnr } from './compare.ts';
import { debianPackages, libraryPath } from './install.ts';
import { outputPath, runOn, type Check } from './launch.ts';

const LEAST_PSNR = 45;
const SOURCE = 'testsrc2=size=160x96:rate=1:duration=2,format=yuv420p';

/**
 * FFmpeg's Vulkan filters, and the software filters that do the same. Their frames are only alike:
 * the two kinds sample and blur differently.
 */
const OWN_FILTERS = {
  hflip_vulkan: 'hflip',
  vflip_vulkan: 'vflip',
  transpose_vulkan: 'transpose',
  'scale_vulkan=320:192': 'scale=320:192',
  avgblur_vulkan: 'avgblur=3',
  gblur_vulkan: 'gblur',
  'chromaber_vulkan=dist_x=1': 'null',
};
const LEAST_SOFTWARE_PSNR = 20;

/** Filters the test pattern on a driver, or in software if there is none. */
async function filterFrames(filter: string, driver?: Driver): Promise<Uint8Array> {
  const folder = debianPackages('ffmpeg', ['ffmpeg']);
  const env = { LD_LIBRARY_PATH: libraryPath(folder) };
  const frames = outputPath(`${filter.split('=')[0]}.${driver?.name ?? 'software'}.yuv`);
  const command = (graph: string, ...options: string[]) => [
    ...[join(folder, 'usr/bin/ffmpeg'), '-v', 'error', '-y', ...options],
    ...['-f', 'lavfi', '-i', SOURCE, '-vf', graph, '-f', 'rawvideo', frames],
  ];
  if (driver) {
    const graph = `hwupload,${filter},hwdownload,format=yuv420p`;
    await runOn(driver, command(graph, '-init_hw_device', 'vulkan'), env);
  } else {
    run(command(filter), { env });
  }
  return readFileSync(frames);
}

function assertClose(name: string, actual: Uint8Array, expected: Uint8Array, least: number) {
  const ratio = psnr(actual, expected);
  const verdict = `${name} ${ratio === Infinity ? 'exact' : `${ratio.toFixed(1)} dB`}`;
  if (!(ratio >= least)) throw new Error(`${verdict}, which is below ${least} dB`);
  return verdict;
}

export const libplacebo: Check = async (driver) => {
  const filter = 'libplacebo=w=320:h=192:upscaler=ewa_lanczos:format=yuv420p';
  const actual = await filterFrames(filter, driver);
  const expected = await filterFrames(filter, findDriver(REFERENCE));
  return assertClose("against lavapipe's frames:", actual, expected, LEAST_PSNR);
};

export const ffmpegFilters: Check = async (driver) => {
  const verdicts: string[] = [];
  for (const [filter, software] of Object.entries(OWN_FILTERS)) {
    const [actual, expected] = [await filterFrames(filter, driver), await filterFrames(software)];
    verdicts.push(assertClose(filter.split('=')[0], actual, expected, LEAST_SOFTWARE_PSNR));
  }
  return verdicts.join(', ');
};
