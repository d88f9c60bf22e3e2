import type { CarriedValues } from './carried-values.ts';
import type { Segment } from './segments.ts';

/** How much the code may grow, so that each piece has its own copy of the segments that it needs. */
const MAX_GROWTH = 3;

/** What a strand runs from one barrier to the next. */
export interface Piece {
  /** The start of the code, or the segments after barriers. */
  readonly entries: readonly Segment[];
  /** All that the entries reach without a barrier, each before those that it leads to, but for loops. */
  readonly segments: readonly Segment[];
  /** The segments that a later one jumps back to. */
  readonly loopHeads: readonly Segment[];
}

function pieceFrom({ facts }: CarriedValues, entries: readonly Segment[]): Piece {
  const segments: Segment[] = [];
  const seen = new Set<Segment>();
  const open = new Set<Segment>();
  const loopHeads = new Set<Segment>();
  const visit = (segment: Segment): void => {
    if (open.has(segment)) loopHeads.add(segment);
    if (seen.has(segment)) return;
    seen.add(segment);
    open.add(segment);
    for (const { to, suspends } of facts[segment.index].exits) if (!suspends) visit(to);
    open.delete(segment);
    segments.push(segment);
  };
  entries.forEach(visit);
  return { entries, segments: segments.reverse(), loopHeads: [...loopHeads] };
}

/** A piece for each entry, in their order, or else one for all. */
export function findPieces(values: CarriedValues): Piece[] {
  const { segments } = values.code;
  const entries = segments.filter(({ index }) => index === 0 || segments[index - 1].suspends);
  const sizeOf = (some: readonly Segment[]): number =>
    some.reduce((sum, { index }) => sum + 1 + values.facts[index].size, 0);
  let budget = MAX_GROWTH * sizeOf(segments);
  const pieces: Piece[] = [];
  for (const entry of entries) {
    const piece = pieceFrom(values, [entry]);
    budget -= sizeOf(piece.segments);
    if (budget < 0) return [pieceFrom(values, entries)];
    pieces.push(piece);
  }
  return pieces;
}
