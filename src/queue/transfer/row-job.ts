import type { Layout } from '../../ir/layout.ts';
import { formatInfo } from '../../kernels/format/info.ts';
import type { Surface } from '../../kernels/image/surface.ts';
import { writeRecord } from '../../kernels/records.ts';
import { RowJobLayout } from '../../kernels/transfer/rows.ts';
import type { Encoder } from '../encoder.ts';

/** Enough work to be worth handing to another thread. */
export const ITEM_BYTES = 64 * 1024;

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

export function encodeRowJob<Name extends string>(encoder: Encoder, job: RowJob<Name>): void {
  const { to, from, box } = job;
  const rows = box.height * box.slices;
  if (rows * box.width <= 0) return;
  const rowsPerItem = Math.ceil(ITEM_BYTES / (box.width * job.bytes));
  const args = writeRecord(RowJobLayout, encoder.record(job.layout, job.values ?? {}), {
    to: to.address,
    toRowPitch: to.rowPitch,
    toSlicePitch: to.slicePitch,
    from: from?.address,
    fromRowPitch: from?.rowPitch,
    fromSlicePitch: from?.slicePitch,
    width: box.width,
    height: box.height,
    rows,
    rowsPerItem,
  });
  encoder.job(job.routine, args, Math.ceil(rows / rowsPerItem));
}
