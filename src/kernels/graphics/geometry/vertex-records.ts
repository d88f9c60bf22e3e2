import type { Builder } from '../../../ir/builder.ts';
import type { Node } from '../../../ir/node.ts';
import { storeRecords } from '../../../ir/transpose.ts';
import { LANES, Type } from '../../../ir/types.ts';
import type { Outputs, Place } from '../../../shader/stage-interface.ts';
import type { VertexLayout } from '../vertex-layout.ts';

/** The addresses of LANES records that follow each other. */
export function adjacentRecords(b: Builder, layout: VertexLayout, first: Node): Node[] {
  return Array.from({ length: LANES }, (_, lane) => b.address(first, lane * layout.bytes));
}

/** Writes each lane's outputs to its record. */
export function storeVertices(
  b: Builder,
  layout: VertexLayout,
  addresses: readonly Node[],
  outputs: Outputs,
  tag?: Node,
): void {
  const values = layout.words.map((word) => {
    if (!word) return tag;
    return 'slot' in word ? outputs.output(word.slot) : outputs.builtIn(word.name, word.component);
  });
  for (let first = 0; first < values.length; first += 4) {
    const group = [0, 1, 2, 3].map((index) => values[first + index]);
    if (first > 0 && group.every((value) => !value)) continue;
    storeRecords(
      b,
      addresses,
      first * 4,
      group.map((value) => b.asFloat(value ?? b.f32(0))),
    );
  }
}

/** The byte offset of a place within a vertex's record. It never leaves the record. */
export function placeOffset(b: Builder, layout: VertexLayout, { builtIn, index }: Place): Node {
  const isLevel = builtIn === 'TessLevelOuter' || builtIn === 'TessLevelInner';
  const first =
    builtIn && !isLevel ? layout.wordOf({ name: builtIn, component: 0 }) : layout.firstSlot;
  return b.shl(b.minU(b.add(index, first ?? 0), layout.bytes / 4 - 1), 2);
}

/** The shaded vertices of a batch's primitives, as the next shader reads them. */
export interface InputVertices {
  readonly layout: VertexLayout;
  readonly vertices: Node;
  readonly corners: Node;
  readonly cornerCount: number;
}

/** `record` is the offset of the primitive's record within the corners. */
export function loadInput(b: Builder, input: InputVertices, record: Node, place: Place): Node {
  const corner = b.minU(place.vertex ?? b.i32(0), input.cornerCount - 1);
  const number = b.gather(Type.I32, input.corners, b.mulAdd(corner, 4, record));
  const offset = b.mulAdd(number, input.layout.bytes, placeOffset(b, input.layout, place));
  return b.gather(Type.F32, input.vertices, offset);
}
