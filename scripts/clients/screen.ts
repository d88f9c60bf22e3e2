// A private X server, whose screen can be read as a picture.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Picture } from '../../src/client/picture.ts';

export interface Screen {
  DISPLAY: string;
  capture(): Picture;
}

/** Decodes the file in which Xvfb keeps its screen: a header, a colour table, then BGRX. */
function decodeWindowDump(dump: Buffer): Picture {
  const [headerBytes, width, height, colors] = [0, 16, 20, 76].map((at) => dump.readUInt32BE(at));
  const source = dump.subarray(headerBytes + 12 * colors);
  const pixels = new Uint8Array(width * height * 4);
  for (let at = 0; at < pixels.length; at += 4) {
    pixels.set([source[at + 2], source[at + 1], source[at], 255], at);
  }
  return new Picture(width, height, pixels);
}

export async function withScreen<T>(size: string, use: (screen: Screen) => Promise<T>): Promise<T> {
  const folder = mkdtempSync(join(tmpdir(), 'scoria-screen-'));
  const options = ['-screen', '0', `${size}x24`, '-fbdir', folder, '-nolisten', 'tcp'];
  const server = spawn('Xvfb', ['-displayfd', '1', '-noreset', '-nocursor', ...options], {
    stdio: ['ignore', 'pipe', 'ignore'],
  });
  const ended = once(server, 'close').catch(() => []);
  try {
    const [display] = await Promise.race([once(server.stdout, 'data'), ended.then(() => [])]);
    if (!display) throw new Error('Xvfb did not start. Run: apt-get install xvfb');
    return await use({
      DISPLAY: `:${parseInt(display)}`,
      capture: () => decodeWindowDump(readFileSync(join(folder, 'Xvfb_screen0'))),
    });
  } finally {
    server.kill();
    await ended;
    rmSync(folder, { recursive: true });
  }
}
