import { type Emitter, frameLocation, type Location } from '../emit/emitter.ts';
import { FrameCell, type Value } from '../machine.ts';
import { CALLER_SAVED, lowestRegister, Register, REGISTER_COUNT } from '../registers.ts';
import { registersFor } from './register-file.ts';

/** As a source: the value is made anew. */
export const NOWHERE = -1;

interface Move {
  readonly to: Location;
  from: Location;
  readonly value: Value;
  isDone: boolean;
}

/** Moves that happen as if at once. */
export class ParallelMove {
  private moves: Move[] = [];
  /** The registers that are read, written or must be kept. */
  private busy = 0;

  constructor(private readonly emitter: Emitter) {}

  keep(registers: number): void {
    this.busy |= registers;
  }

  add(to: Location, from: Location, value: Value): void {
    if (to < REGISTER_COUNT) this.busy |= 1 << to;
    if (from !== NOWHERE && from < REGISTER_COUNT) this.busy |= 1 << from;
    if (to !== from) this.moves.push({ to, from, value, isDone: false });
  }

  flush(): void {
    const moves = this.moves;
    if (moves.length === 1) this.perform(moves[0].to, moves[0].from, moves[0].value);
    else if (moves.length > 1) this.resolve(moves);
    if (moves.length > 0) this.moves = [];
    this.busy = 0;
  }

  private resolve(moves: readonly Move[]): void {
    const readers = new Map<Location, number>();
    const writers = new Map<Location, Move>();
    for (const move of moves) {
      readers.set(move.from, (readers.get(move.from) ?? 0) + 1);
      writers.set(move.to, move);
    }
    /** Does a move, and then those that were waiting for it to read their destination. */
    const performChain = (first: Move | undefined): void => {
      for (let move = first; move && !move.isDone && !readers.get(move.to);) {
        this.perform(move.to, move.from, move.value);
        move.isDone = true;
        readers.set(move.from, readers.get(move.from)! - 1);
        move = writers.get(move.from);
      }
    };
    for (const move of moves) performChain(move);
    // Only cycles are left.
    for (const move of moves) {
      if (move.isDone) continue;
      const source = move.from;
      const busy = this.busy;
      const spare = this.spareRegister(move.value);
      move.from = spare === Register.None ? frameLocation(FrameCell.Cycle) : spare;
      if (spare !== Register.None) this.busy |= 1 << spare;
      this.perform(move.from, source, move.value);
      readers.set(source, 0).set(move.from, 1);
      performChain(writers.get(source));
      this.busy = busy;
    }
  }

  private spareRegister(value: Value): Register {
    return lowestRegister(registersFor(value) & CALLER_SAVED & ~this.busy);
  }

  private perform(to: Location, from: Location, value: Value): void {
    const { emitter } = this;
    const { isVector } = value;
    if (to < REGISTER_COUNT && from === NOWHERE) return emitter.materialize(to, value);
    if (to < REGISTER_COUNT || (from !== NOWHERE && from < REGISTER_COUNT)) {
      return emitter.move(to, from, isVector);
    }
    const spare = this.spareRegister(value);
    const via = spare === Register.None ? lowestRegister(registersFor(value)) : spare;
    if (via !== spare) emitter.move(frameLocation(FrameCell.Borrowed), via, isVector);
    this.perform(via, from, value);
    emitter.move(to, via, isVector);
    if (via !== spare) emitter.move(via, frameLocation(FrameCell.Borrowed), isVector);
  }
}
