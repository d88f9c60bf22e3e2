import { parseArgs } from 'node:util';
import { runScript } from '../command-line.ts';
import { driverNames, findDriver, SUBJECT } from '../drivers/drivers.ts';
import { chromium } from './chromium.ts';
import { dawn } from './dawn.ts';
import { ffmpegFilters, libplacebo } from './ffmpeg.ts';
import type { Check } from './launch.ts';
import { llama } from './llama.ts';
import { piglit } from './piglit.ts';
import { vkd3dGears, vkd3dTriangle } from './vkd3d.ts';
import { vkfft } from './vkfft.ts';
import { zink } from './zink.ts';

const checks: Record<string, Check> = {
  zink,
  dawn,
  'vkd3d-triangle': vkd3dTriangle,
  'vkd3d-gears': vkd3dGears,
  libplacebo,
  'ffmpeg-filters': ffmpegFilters,
  llama,
  vkfft,
  chromium,
  piglit,
};
const allNames = Object.keys(checks);

const USAGE = `Usage: npm run test:clients -- [client…] [--driver <name>]

  client           of ${allNames.join(', ')} (default: all)
  --driver <name>  of ${driverNames.join(', ')} (default: ${SUBJECT})`;

await runScript(async () => {
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: { help: { type: 'boolean' }, driver: { type: 'string', default: SUBJECT } },
  });
  if (values.help) return console.log(USAGE);
  const unknown = positionals.find((name) => !allNames.includes(name));
  if (unknown)
    throw new Error(`No client is named ${unknown}. Choose from: ${allNames.join(', ')}`);

  const driver = findDriver(values.driver);
  for (const name of positionals.length > 0 ? positionals : allNames) {
    try {
      console.log(`pass ${name}: ${await checks[name](driver)}`);
    } catch (error) {
      console.log(`FAIL ${name}: ${(error as Error).message}`);
      process.exitCode = 1;
    }
  }
});
