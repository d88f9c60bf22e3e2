import { once } from 'node:events';
import { afterAll, beforeAll } from 'vitest';
import { type Options, buildHost, run, start } from './run-host.ts';

export const runWithX11 = (name: string, env: Options['env']) =>
  run([buildHost('-DWITH_X11', '-lxcb', '-lX11'), name], { env });

/** Runs an Xvfb for the enclosing suite. The result has its DISPLAY once the tests run. */
export function useXServer(...options: string[]): { DISPLAY: string } {
  const env = { DISPLAY: '' };
  let server: ReturnType<typeof start>;
  beforeAll(async () => {
    const screen = ['-screen', '0', '640x640x24', '-nolisten', 'tcp', '-noreset'];
    server = start(['Xvfb', '-displayfd', '1', ...screen, ...options]);
    const failed = server.outcome.then(({ stderr }) => [`Xvfb failed: ${stderr}`]);
    const [line] = await Promise.race([once(server.child.stdout, 'data'), failed]);
    if (!/^\d+/.test(line)) throw new Error(line);
    env.DISPLAY = `:${parseInt(line)}`;
  });
  afterAll(async () => {
    server.child.kill();
    await server.outcome;
  });
  return env;
}
