// A local WebGL 2 page in headless Chromium, drawn by ANGLE on Vulkan.
import assert from 'node:assert/strict';
import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { PNG } from 'pngjs';
import { Picture } from '../../src/client/picture.ts';
import { debianPackages, libraryPath } from './install.ts';
import { assertDriverWorked, messagesOf, outputPath, programPath, start } from './launch.ts';
import type { Check } from './launch.ts';

const ON_VULKAN = [
  ...['--enable-gpu', '--use-angle=vulkan', '--ignore-gpu-blocklist', '--disable-vulkan-surface'],
  // The sandbox of the GPU process forbids reading the driver's files and mapping its code.
  '--disable-gpu-sandbox',
  '--disable-gpu-watchdog',
];
const OFFLINE = [
  ...['--disable-background-networking', '--disable-component-update', '--disable-sync'],
  ...['--disable-quic', '--no-first-run', '--host-resolver-rules=MAP * ~NOTFOUND'],
];

export const chromium: Check = async (driver) => {
  const folder = debianPackages('chromium', ['chromium', 'chromium-common']);
  const [screenshot, profile] = ['chromium.png', 'chromium-profile'].map(outputPath);
  for (const path of [screenshot, profile]) rmSync(path, { recursive: true, force: true });
  const command = [
    ...[join(folder, 'usr/lib/chromium/chromium'), '--headless', ...ON_VULKAN, ...OFFLINE],
    ...(process.getuid?.() === 0 ? ['--no-sandbox'] : []),
    ...[`--user-data-dir=${profile}`, '--enable-logging=stderr', '--window-size=500,300'],
    ...[`--screenshot=${screenshot}`, pathToFileURL(programPath('webgl.html')).href],
  ];
  const ending = await start(driver, command, { LD_LIBRARY_PATH: libraryPath(folder) }).ending;
  assert.equal(ending.status, 0, messagesOf(ending));
  assertDriverWorked(driver, ending);
  const renderer = /renderer: (ANGLE .*Vulkan[^"]*)/.exec(ending.stderr)?.[1];
  assert.ok(renderer, messagesOf(ending));
  assert.doesNotMatch(renderer, /SwiftShader/);

  const { width, height, data } = PNG.sync.read(readFileSync(screenshot));
  const page = new Picture(width, height, data);
  assert.deepEqual(
    [page.at(32, 32), page.at(96, 32), page.at(32, 96), page.at(96, 96)].join(' '),
    '255,0,0,255 0,255,0,255 0,0,255,255 51,102,153,255',
  );
  return `the screenshot is right, from ${renderer}`;
};
