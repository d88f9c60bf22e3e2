// Copies, fills and resolves as parallel jobs.
import { Cursor } from '../../abi/memory.ts';
import { formatInfo } from '../../kernels/format/info.ts';
import type { Surface } from '../../kernels/image/surface.ts';
import { buildCopy, buildShortCopy, ShortCopyLayout } from '../../kernels/transfer/copy.ts';
import { buildFill, FillLayout } from '../../kernels/transfer/fill.ts';
import { buildResolve, type ResolveKind, ResolveLayout } from '../../kernels/transfer/resolve.ts';
import { RowJobLayout } from '../../kernels/transfer/rows.ts';
import type { Encoder } from '../encoder.ts';
import { sharedRoutine } from '../routines.ts';
import { type Box, encodeRowJob, ITEM_BYTES, type Place } from './row-job.ts';

/** From this size on, what is written would not stay in the cache, so it goes around it. */
const STREAMING_BYTES = 16 * 2 ** 20;

const SHORT_COPY = ShortCopyLayout.offset;
const cursor = new Cursor();
/** Making a key would take longer than a small fill. */
const fillRoutines: number[] = [];

function streams({ width, height, slices }: Box, bytes: number): boolean {
  return width * height * slices * bytes >= STREAMING_BYTES;
}

/** The box's width is in bytes. */
export function encodeCopy(encoder: Encoder, to: Place, from: Place, box: Box): void {
  const streaming = streams(box, 1);
  const routine = sharedRoutine(streaming ? 'streaming copy' : 'copy', () => buildCopy(streaming));
  encodeRowJob(encoder, { routine, to, from, box, bytes: 1, layout: RowJobLayout });
}

function fillRoutine(bytes: number, streaming: boolean): number {
  return (fillRoutines[2 * bytes + +streaming] ??= sharedRoutine(`fill ${bytes} ${streaming}`, () =>
    buildFill(bytes, streaming),
  ));
}

function encodeFill(
  encoder: Encoder,
  to: Place,
  box: Box,
  bytes: number,
  texel: readonly number[],
): void {
  const routine = fillRoutine(bytes, streams(box, bytes));
  encodeRowJob(encoder, { routine, to, box, bytes, layout: FillLayout, values: { texel } });
}

/** Cuts a range of bytes into rows that threads can share, and what is left over. */
function forEachPart(size: number, visit: (at: (start: number) => Place, box: Box) => void): void {
  const rest = size % ITEM_BYTES;
  const from = (offset: number) => (start: number) => ({
    address: start + offset,
    rowPitch: ITEM_BYTES,
    slicePitch: 0,
  });
  if (size > rest)
    visit(from(0), { width: ITEM_BYTES, height: (size - rest) / ITEM_BYTES, slices: 1 });
  if (rest > 0) visit(from(size - rest), { width: rest, height: 1, slices: 1 });
}

function encodeShortCopy(encoder: Encoder, to: number, from: number, size: number): void {
  const routine = sharedRoutine('short copy', buildShortCopy);
  const args = encoder.allocate(ShortCopyLayout.size);
  cursor.moveTo(args);
  cursor.setAddress(SHORT_COPY.to, to);
  cursor.setAddress(SHORT_COPY.from, from);
  cursor.setWord(SHORT_COPY.bytes, size);
  encoder.job(routine, args, 1);
}

export function encodeCopyBytes(encoder: Encoder, to: number, from: number, size: number): void {
  if (size <= ITEM_BYTES) return encodeShortCopy(encoder, to, from, size);
  forEachPart(size, (at, box) => encodeCopy(encoder, at(to), at(from), box));
}

/** Fills the whole words in `size` bytes. */
export function encodeFillWords(encoder: Encoder, to: number, size: number, word: number): void {
  forEachPart(size, (at, box) => {
    encodeFill(encoder, at(to), { width: box.width >> 2, height: box.height, slices: 1 }, 4, [
      word,
    ]);
  });
}

/** Fills every layer and sample with the words of a texel. */
export function encodeClear(encoder: Encoder, surface: Surface, texel: readonly number[]): void {
  const { address, width, height, layers, samples, rowPitch, samplePitch } = surface;
  const to = { address, rowPitch, slicePitch: samplePitch };
  const box = { width, height, slices: layers * samples };
  encodeFill(encoder, to, box, formatInfo(surface.format).bytes, texel);
}

export function encodeResolve(
  encoder: Encoder,
  kind: ResolveKind,
  to: Place,
  from: Place & { samplePitch: number },
  box: Box,
): void {
  const { format, samples, mode } = kind;
  const routine = sharedRoutine(`resolve ${format} ${samples} ${mode}`, () => buildResolve(kind));
  const bytes = formatInfo(format).bytes * samples;
  const values = { samplePitch: from.samplePitch };
  encodeRowJob(encoder, { routine, to, from, box, bytes, layout: ResolveLayout, values });
}
