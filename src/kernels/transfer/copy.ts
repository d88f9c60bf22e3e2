import type { Builder } from '../../ir/builder.ts';
import { Layout } from '../../ir/layout.ts';
import type { Func, Node } from '../../ir/node.ts';
import { Access } from '../../ir/ops.ts';
import { LANES, Type } from '../../ir/types.ts';
import { buildRoutine } from '../routine.ts';
import { buildRowRoutine, type Row } from './rows.ts';

const CACHE_LINE = 64;
const VECTOR_BYTES = 4 * LANES;

function callMemcpy(b: Builder, { worker, to, from }: Row, start: Node, end: Node): void {
  const length = b.convertU(b.sub(end, start), Type.I64);
  b.call(Type.Void, worker.get('memcpy'), [b.address(to, start), b.address(from, start), length]);
}

function streamRow(b: Builder, row: Row): void {
  const start = b.min(b.and(b.neg(b.toInt(row.to)), CACHE_LINE - 1), row.width);
  const end = b.add(start, b.and(b.sub(row.width, start), -CACHE_LINE));
  callMemcpy(b, row, b.i32(0), start);
  b.for(start, end, CACHE_LINE, (at) => {
    for (let offset = 0; offset < CACHE_LINE; offset += VECTOR_BYTES) {
      const bytes = b.load(Type.VI32, b.address(row.from, at), offset);
      b.store(b.address(row.to, at), offset, bytes, Access.Streaming);
    }
  });
  callMemcpy(b, row, end, row.width);
}

/** Takes a RowJobLayout whose width is in bytes. A copy that `streams` bypasses the cache. */
export function buildCopy(streams: boolean): Func {
  const copyRow = (b: Builder, row: Row): void =>
    streams ? streamRow(b, row) : callMemcpy(b, row, b.i32(0), row.width);
  return buildRowRoutine('copy', copyRow, streams);
}

export const ShortCopyLayout = new Layout({ to: Type.I64, from: Type.I64, bytes: Type.I64 });

/** A copy of one item, for which a row job's record would cost more than the work. */
export function buildShortCopy(): Func {
  return buildRoutine('short copy', (b, { args, worker }) => {
    const copy = ShortCopyLayout.at(b, args);
    b.call(Type.Void, worker.get('memcpy'), [copy.get('to'), copy.get('from'), copy.get('bytes')]);
  });
}
