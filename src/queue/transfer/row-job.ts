import { Cursor } from '../../abi/memory.ts';
import type { Layout } from '../../ir/layout.ts';
import { formatInfo } from '../../kernels/format/info.ts';
import type { Surface } from '../../kernels/image/surface.ts';
import { RowJobLayout } from '../../kernels/transfer/rows.ts';
import type { Encoder } from '../encoder.ts';

/** Enough work to be worth handing to another thread. */
export const ITEM_BYTES = 64 * 1024;
/** A smaller job is over before another thread has woken. */
const SHARED_BYTES = 4 * ITEM_BYTES;

// Programs fill atlases with thousands of small copies, so these records are written by offset.
const ROW_JOB = RowJobLayout.offset;
const cursor = new Cursor();

/** The corner of a box in memory. Pitches are in bytes. */
export interface Place {
  readonly address: number;
  readonly rowPitch: number;
  readonly slicePitch: number;
}

export interface Box {
  readonly width: number;
  readonly height: number;
  readonly slices: number;
}

export interface RowJob<Name extends string> {
  readonly routine: number;
  readonly to: Place;
  readonly from?: Place;
  readonly box: Box;
  /** How much memory each unit of the box's width stands for. */
  readonly bytes: number;
  /** The routine's own arguments, which follow those of every row job. */
  readonly layout: Layout<Name>;
  readonly values?: Partial<Record<Name, number | readonly number[]>>;
}

/** The corner at a texel, or block, of a surface. Its slices are layers. */
export function placeIn(surface: Surface, x = 0, y = 0): Place {
  const { rowPitch, layerPitch } = surface;
  const address = surface.address + y * rowPitch + x * formatInfo(surface.format).bytes;
  return { address, rowPitch, slicePitch: layerPitch };
}

/** Each side's pitches follow its address. */
function writePlace(offset: number, { address, rowPitch, slicePitch }: Place): void {
  cursor.setAddress(offset, address);
  cursor.setLong(offset + 8, rowPitch);
  cursor.setLong(offset + 16, slicePitch);
}

export function encodeRowJob<Name extends string>(encoder: Encoder, job: RowJob<Name>): void {
  const { to, from, box } = job;
  const rows = box.height * box.slices;
  if (rows * box.width <= 0) return;
  const rowBytes = box.width * job.bytes;
  const rowsPerItem = rows * rowBytes < SHARED_BYTES ? rows : Math.ceil(ITEM_BYTES / rowBytes);
  const args = job.values
    ? encoder.record(job.layout, job.values)
    : encoder.allocate(job.layout.size);
  cursor.moveTo(args);
  writePlace(ROW_JOB.to, to);
  if (from) writePlace(ROW_JOB.from, from);
  cursor.setWord(ROW_JOB.width, box.width);
  cursor.setWord(ROW_JOB.height, box.height);
  cursor.setWord(ROW_JOB.rows, rows);
  cursor.setWord(ROW_JOB.rowsPerItem, rowsPerItem);
  encoder.job(job.routine, args, Math.ceil(rows / rowsPerItem));
}
