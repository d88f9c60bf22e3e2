import type { Builder } from '../../builder.ts';
import type { Node } from '../../node.ts';
import { repeatRolled } from '../rolled-loop.ts';
import { branchTo } from './branch.ts';
import { CarriedValues } from './carried-values.ts';
import { findPieces, type Piece } from './pieces.ts';
import { cutAtBarriers, type Segment } from './segments.ts';
import { StrandStates } from './strand-state.ts';
import { Turn } from './turn.ts';

/** Whether strands that start a piece together may stop at different places. */
function mayPart({ segments }: Piece, end: Segment): boolean {
  return segments.filter((segment) => segment.suspends || segment === end).length > 1;
}

/**
 * Runs code with barriers for each of `strands` strands; `placeholder` stands for the index in it.
 * In each round every strand runs from the barrier at which all wait to the next. One that has
 * ended, or waits at another barrier against the rules, is left out.
 */
export function runInRounds(b: Builder, code: Node[], placeholder: Node, strands: number): void {
  const values = new CarriedValues(cutAtBarriers(b.func, code), placeholder);
  const pieces = findPieces(values);
  const { segments } = values.code;
  const end = segments[segments.length - 1];
  const entries = pieces.flatMap((piece) => piece.entries);
  const saved = new Set(entries.flatMap(({ index }) => [...values.facts[index].live]));
  const states = new StrandStates(b, saved, strands);
  const tracked = pieces.some((piece) => mayPart(piece, end));
  for (const node of values.preamble) b.append(node);

  const point = b.variable(b.i32(0));
  const stop = (record: Node, at: Segment): void => {
    if (tracked) states.setResumePoint(record, at.index);
    if (at !== end) point.set(at.index);
  };
  const context = { b, values, states, placeholder, stop };
  const runRound = (piece: Piece, entry: Node): void =>
    repeatRolled(b, strands, (strand) => {
      const record = states.recordOf(strand);
      const due = tracked
        ? b.or(b.eq(entry, 0), b.eq(states.resumePoint(record), entry))
        : b.bool(true);
      b.if(due, () => new Turn(context, piece, strand, record).emit(entry));
    });

  b.loop((done) => {
    const entry = point.get();
    point.set(end.index);
    if (pieces.length === 1) runRound(pieces[0], entry);
    else
      branchTo(b, entries, entry, (at) => runRound(pieces[entries.indexOf(at)], b.i32(at.index)));
    b.jumpIf(b.eq(point.get(), end.index), done);
  });
}
