import { describe, expect, test } from 'vitest';
import { runCase } from './run-host.ts';
import { runWithX11, useXServer } from './x-server.ts';

test('a headless swapchain cycles its images, and loads no X library', () =>
  runCase('headless_swapchain'));

describe.for([
  ['with MIT-SHM', [], 'shared'],
  ['without MIT-SHM', ['-extension', 'MIT-SHM'], 'streamed'],
] as const)('an X server %s', ([, options, transport]) => {
  const env = useXServer(...options);

  test.for([
    ['shows the last frame in every present mode', 'xcb_present_modes'],
    ['shows frames on an Xlib surface', 'xlib_surface'],
    ['puts a swapchain out of date when its window is resized', 'resized_window'],
  ])('%s', async ([, name]) => {
    const { stdout, stderr } = await runWithX11(name, env);
    expect(stdout).toMatch(new RegExp(`^(${transport}\n)+$`));
    expect(stderr).toBe('');
  });

  test('loses the surface with its window', async () => {
    expect((await runWithX11('destroyed_window', env)).stderr).toMatch(/window 0x\w+ is gone/);
  });

  test('stalls no other call while it does not answer', () => runWithX11('stalled_server', env));
});
