// Unmodified programs: vulkaninfo and vkcube.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { buildFolder } from '../../scripts/build/shell.ts';
import { Picture, assertSimilar, referenceManifest } from '../support/index.ts';
import { manifest, run } from './run-host.ts';
import { runWithX11, useXServer } from './x-server.ts';

const SCREEN_SIDE = 640;
const display = useXServer();

test('vulkaninfo describes the device and its surfaces', async () => {
  const { stdout, stderr } = await run(['vulkaninfo'], { env: display });
  expect(stdout).toMatch(/deviceName += Scoria/);
  expect(stdout).toContain('PHYSICAL_DEVICE_TYPE_CPU');
  expect(stdout).toContain('PRESENT_MODE_MAILBOX_KHR');
  expect(stderr).not.toContain('scoria:');
});

test('vulkaninfo needs no display', async () => {
  expect((await run(['vulkaninfo', '--summary'])).stdout).toMatch(/driverName += Scoria/);
});

async function lastFrameOfCube(VK_ICD_FILENAMES: string): Promise<Picture> {
  const HOST_OUTPUT = join(buildFolder, 'test-hosts/vkcube.bgra');
  const HOST_COMMAND = 'vkcube --c 10 --width 500 --height 500';
  await runWithX11('saves_last_frame', { ...display, VK_ICD_FILENAMES, HOST_COMMAND, HOST_OUTPUT });
  const bgra = new Uint8Array(readFileSync(HOST_OUTPUT));
  const rgba = bgra.map((_, at) => (at % 4 === 3 ? 255 : bgra[at + 2 - 2 * (at % 4)]));
  return new Picture(SCREEN_SIDE, SCREEN_SIDE, rgba);
}

test('vkcube shows the same textured cube as on lavapipe', async () => {
  const actual = await lastFrameOfCube(manifest);
  const compare = async () => {
    const expected = await lastFrameOfCube(referenceManifest());
    expect(new Set(new Uint32Array(expected.pixels.buffer)).size).toBeGreaterThan(500);
    assertSimilar('vkcube', actual, expected, { channel: 3, outliers: 0.002 });
  };
  // On a busy machine lavapipe now and then exits without showing its last frame.
  await vi.waitFor(compare, { timeout: 30_000 });
});

test('vkcube is clean under the validation layer', async () => {
  const env = { ...display, VK_LOADER_DEBUG: 'layer' };
  const { stdout, stderr } = await run(['vkcube', '--validate', '--c', '20'], { env });
  expect(stderr).toMatch(/Insert(ed)? instance layer.*VK_LAYER_KHRONOS_validation/);
  expect(stdout + stderr).not.toMatch(/VUID|Validation (Error|Warning)|scoria:/);
});
