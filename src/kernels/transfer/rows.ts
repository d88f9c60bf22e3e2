// What all transfers share: a job over the rows of a box, and a loop along one row.
import type { Builder } from '../../ir/builder.ts';
import { Layout } from '../../ir/layout.ts';
import type { Func, Node } from '../../ir/node.ts';
import { Access } from '../../ir/ops.ts';
import { LANES, Type } from '../../ir/types.ts';
import { storeRun } from '../format/texel-memory.ts';
import { buildRoutine, type Worker } from '../routine.ts';

/** The start of every transfer's arguments. Pitches are in bytes. */
export const rowJobFields = {
  to: Type.I64,
  toRowPitch: Type.I64,
  toSlicePitch: Type.I64,
  from: Type.I64,
  fromRowPitch: Type.I64,
  fromSlicePitch: Type.I64,
  width: Type.I32,
  height: Type.I32,
  /** Of all slices together. */
  rows: Type.I32,
  rowsPerItem: Type.I32,
};

export const RowJobLayout = new Layout(rowJobFields);

export interface Row {
  readonly args: Node;
  readonly worker: Worker;
  readonly to: Node;
  readonly from: Node;
  readonly width: Node;
  readonly y: Node;
  readonly slice: Node;
}

/** `streams` says that rows are written with streaming stores. */
export function buildRowRoutine(
  name: string,
  build: (b: Builder, row: Row) => void,
  streams = false,
): Func {
  return buildRoutine(name, (b, { args, begin, end, worker }) => {
    const job = RowJobLayout.at(b, args);
    const [height, perItem] = [job.get('height'), job.get('rowsPerItem')];
    b.for(b.mul(begin, perItem), b.min(b.mul(end, perItem), job.get('rows')), 1, (row) => {
      const slice = b.divU(row, height);
      const y = b.sub(row, b.mul(slice, height));
      const [to, from] = (['to', 'from'] as const).map((side) => {
        const start = b.address(job.get(side), slice, job.get(`${side}SlicePitch`));
        return b.address(start, y, job.get(`${side}RowPitch`));
      });
      build(b, { args, worker, to, from, width: job.get('width'), y, slice });
    });
    if (streams) b.fence();
  });
}

/** Writes exactly `width` texels. `produce` gives the words of LANES texels from `x` on. */
export function writeRow(
  b: Builder,
  { to, width }: Pick<Row, 'to' | 'width'>,
  bytes: number,
  produce: (x: Node) => readonly Node[],
): void {
  const spare = b.stackSlot(LANES * bytes);
  b.for(0, width, LANES, (x) => {
    const target = b.address(to, x, bytes);
    const left = b.sub(width, x);
    const partial = b.lt(left, LANES);
    storeRun(b, b.select(partial, spare, target), bytes, produce(x));
    b.rarely(partial, () => {
      b.for(0, b.mul(left, bytes), 1, (at) => {
        const byte = b.load(Type.I32, b.address(spare, at), 0, Access.Byte);
        b.store(b.address(target, at), 0, byte, Access.Byte);
      });
    });
  });
}
