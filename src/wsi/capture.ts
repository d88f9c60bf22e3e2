// SCORIA_CAPTURE: writes the chosen frames as PNG files.
import { mkdirSync, writeFileSync } from 'node:fs';
import { lazyLibrary } from '../abi/library.ts';
import { printLine } from '../abi/log.ts';
import { settings } from '../abi/settings.ts';
import { encodePng } from './png.ts';
import type { Picture } from './window.ts';

const loadLibc = lazyLibrary(null, { fflush: 'int', _exit: 'void' });

let presented = 0;
let pending = 0;
let failed = false;

/** Counts a present, of any swapchain. Gives its frame number if it is to be captured, or 0. */
export function nextFrameToCapture(): number {
  if (!settings.capture) return 0;
  const frame = ++presented;
  if (!settings.frames.some(([first, last]) => frame >= first && frame <= last)) return 0;
  pending++;
  return frame;
}

/** The host's exit handlers are not run, since its own threads are still at work. */
function endProcess(): void {
  loadLibc()?.fflush(0);
  loadLibc()?._exit(failed ? 1 : 0);
}

export function captureFrame(frame: number, picture: Picture): void {
  try {
    mkdirSync(settings.capture, { recursive: true });
    const path = `${settings.capture}/frame-${String(frame).padStart(6, '0')}.png`;
    writeFileSync(path, encodePng(picture));
  } catch (error) {
    if (!failed) printLine(`cannot capture frame ${frame}: ${(error as Error).message}`);
    failed = true;
  }
  pending--;
  const done = pending === 0 && settings.frames.every(([, last]) => last <= presented);
  if (done && settings.captureExit) endProcess();
}
