import type { Builder } from '../../ir/builder.ts';
import { Layout } from '../../ir/layout.ts';
import type { Func, Node } from '../../ir/node.ts';
import { Access } from '../../ir/ops.ts';
import { LANES, Type } from '../../ir/types.ts';
import { isPowerOfTwo, storeTexel } from '../format/texel-memory.ts';
import { buildRowRoutine, rowJobFields } from './rows.ts';

const VECTOR_BYTES = 4 * LANES;

export const FillLayout = new Layout({ ...rowJobFields, texel: [Type.I32, 4] });

/** A rectangle of one layer and one sample. All are scalars; the width is in texels. */
export interface FillTarget {
  readonly address: Node;
  readonly rowPitch: Node;
  readonly width: Node;
  readonly height: Node;
}

function repeatTexel(b: Builder, bytes: number, texel: readonly Node[]): Node {
  if (bytes < 4) return b.shuffleBytes(texel[0], (byte) => byte % bytes);
  const place = b.lanes(Type.VI32, (lane) => lane % (bytes / 4));
  return texel
    .slice(0, bytes / 4)
    .map((word) => b.splat(word))
    .reduce((vector, word, index) => b.select(b.eq(place, index), word, vector));
}

function rowFiller(
  b: Builder,
  bytes: number,
  texel: readonly Node[],
  access: Access,
): (address: Node, width: Node) => void {
  const vector = isPowerOfTwo(bytes) ? repeatTexel(b, bytes, texel) : null;
  return (address, width) => {
    const length = b.mul(width, bytes);
    const singly = (): void =>
      b.for(0, length, bytes, (at) => storeTexel(b, b.address(address, at), bytes, texel));
    if (!vector) return singly();
    b.rarely(b.lt(length, VECTOR_BYTES), singly, () => {
      // The two ends overlap the aligned vectors between them.
      const last = b.sub(length, VECTOR_BYTES);
      const aligned = b.sub(VECTOR_BYTES, b.and(b.toInt(address), VECTOR_BYTES - 1));
      b.store(address, 0, vector);
      b.for(aligned, last, VECTOR_BYTES, (at) =>
        b.store(b.address(address, at), 0, vector, access),
      );
      b.store(b.address(address, last), 0, vector);
    });
  };
}

/** Fills exactly a rectangle with a texel of `bytes` bytes, given as scalar words. */
export function emitFillRectangle(
  b: Builder,
  bytes: number,
  { address, rowPitch, width, height }: FillTarget,
  texel: readonly Node[],
): void {
  const fillRow = rowFiller(b, bytes, texel, Access.Plain);
  b.for(0, height, 1, (y) => fillRow(b.address(address, y, rowPitch), width));
}

/** Takes a FillLayout. A fill that `streams` bypasses the cache. */
export function buildFill(bytes: number, streams: boolean): Func {
  return buildRowRoutine(
    `fill ${bytes}`,
    (b, { args, to, width }) => {
      const texel = [0, 1, 2, 3].map((word) => FillLayout.at(b, args).get('texel', word));
      rowFiller(b, bytes, texel, streams ? Access.Streaming : Access.Plain)(to, width);
    },
    streams,
  );
}
