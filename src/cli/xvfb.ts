// A virtual X server for the length of one run.
import { spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import type { Variables } from './environment.ts';

const SCREEN = '1920x1080x24';
const ANY_ADDRESS_FAMILY = [0xff, 0xff];

export interface Display {
  variables: Variables;
  close(): Promise<void>;
}

/** An Xauthority entry for any host and display, which keeps other users off the server. */
function authority(): Buffer {
  const [host, display] = [Buffer.of(), Buffer.of()];
  const fields = [host, display, Buffer.from('MIT-MAGIC-COOKIE-1'), randomBytes(16)];
  return Buffer.from([...ANY_ADDRESS_FAMILY, ...fields.flatMap((at) => [0, at.length, ...at])]);
}

/** Gives undefined if Xvfb is not installed. `folder` is private, and outlives the server. */
export async function startXvfb(folder: string): Promise<Display | undefined> {
  const XAUTHORITY = join(folder, 'xauthority');
  writeFileSync(XAUTHORITY, authority());
  const access = ['-auth', XAUTHORITY, '-nolisten', 'tcp'];
  const server = spawn('Xvfb', ['-displayfd', '1', '-screen', '0', SCREEN, '-noreset', ...access]);
  try {
    await once(server, 'spawn');
  } catch {
    return undefined;
  }
  let log = '';
  server.stderr.on('data', (text) => (log += text));
  const closed = once(server, 'close');
  const announced = once(createInterface(server.stdout), 'line');
  const [number] = await Promise.race([announced, closed.then(() => [])]);
  if (number === undefined) throw new Error(`Xvfb did not start:\n${log}`);
  return {
    variables: { DISPLAY: `:${number}`, XAUTHORITY, WAYLAND_DISPLAY: '' },
    async close() {
      server.kill();
      await closed;
    },
  };
}
