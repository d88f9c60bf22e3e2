// vkcube under a headless Weston.
import { existsSync, readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { PNG } from 'pngjs';
import { expect, onTestFinished, test, vi } from 'vitest';
import { run, start, temporaryFolder } from './run-host.ts';

// Debian 13 has one vkcube for all window systems.
const hasOwnProgram = existsSync('/usr/bin/vkcube-wayland');
const VKCUBE = hasOwnProgram ? 'vkcube-wayland' : 'vkcube';
const WAYLAND_OPTIONS = hasOwnProgram ? [] : ['--wsi', 'wayland'];

const PATIENCE = { timeout: 50_000, interval: 200 };

function startUntilTestEnds(...parameters: Parameters<typeof start>) {
  const started = start(...parameters);
  onTestFinished(async () => {
    started.child.kill();
    await started.outcome;
  });
  return started;
}

async function startCompositor() {
  const env = { XDG_RUNTIME_DIR: temporaryFolder(), WAYLAND_DISPLAY: 'test' };
  const options = ['--backend=headless-backend.so', '--use-pixman', '--debug', '--no-config'];
  startUntilTestEnds(['weston', ...options, '--socket=test', '--width=800', '--height=640'], {
    env,
  });
  await vi.waitUntil(() => existsSync(join(env.XDG_RUNTIME_DIR, 'test')), PATIENCE);
  return env;
}

test('the compositor shows the cube', async () => {
  const env = await startCompositor();
  const SCORIA_CAPTURE = temporaryFolder();
  startUntilTestEnds([VKCUBE, ...WAYLAND_OPTIONS], {
    env: { ...env, SCORIA_CAPTURE, SCORIA_FRAMES: '30' },
  });
  await vi.waitUntil(() => readdirSync(SCORIA_CAPTURE).length > 0, PATIENCE);

  // The shell fades its windows in.
  await vi.waitFor(async () => {
    const cwd = temporaryFolder();
    await run(['weston-screenshooter'], { env, cwd });
    const { data } = PNG.sync.read(readFileSync(join(cwd, readdirSync(cwd)[0])));
    let [background, teal] = [0, 0];
    for (let at = 0; at < data.length; at += 4) {
      // Weston takes the unused fourth byte for alpha here, and divides by it.
      const [red, green, blue] = data
        .subarray(at, at + 3)
        .map((value) => Math.round((value * data[at + 3]) / 255));
      if (red === 51 && green === 51 && blue === 51) background++;
      if (red < 10 && green > 40 && blue > green) teal++;
    }
    expect(background).toBeGreaterThan(100_000);
    expect(teal).toBeGreaterThan(2000);
  }, PATIENCE);
});

test('vkcube runs to its end in immediate mode, clean under the validation layer', async () => {
  const command = [VKCUBE, ...WAYLAND_OPTIONS, '--validate', '--c', '20', '--present_mode', '0'];
  const { stdout, stderr } = await run(command, { env: await startCompositor() });
  expect(stderr).toContain('Scoria');
  expect(stdout + stderr).not.toMatch(/VUID|Validation (Error|Warning)|scoria:|proxies still/);
});
