import type { Chunk } from '../emit/link.ts';
import { type Instruction, type Label, Origin, type Value } from '../machine.ts';
import {
  CALLEE_SAVED,
  countRegisters,
  GENERAL_REGISTERS,
  lowestRegister,
  Register,
  VECTOR_REGISTERS,
} from '../registers.ts';
import { Contents, preferredRegister, type RegisterFile, registersFor } from './register-file.ts';

/** A Jump whose moves wait for the end of its Block. */
export interface Edge {
  readonly jump: Instruction;
  readonly contents: Contents;
  readonly chunk: Chunk;
  readonly isRare: boolean;
}

/** A value that is used within this many instructions is worth a register on every path. */
const SOON = 24;
/** Registers left for the values that a crowded loop loads as it goes. */
const WORKING_REGISTERS = 2;

/** Puts the value in `wish` if that is free, or in any of `allowed`. Gives whether it could. */
function place(
  contents: Contents,
  value: Value,
  allowed: number,
  wish: Register,
  isDirty: boolean,
): boolean {
  const free = allowed & ~contents.occupied;
  if (free === 0) return false;
  const isGranted = wish !== Register.None && (free & (1 << wish)) !== 0;
  contents.put(isGranted ? wish : lowestRegister(free), value, isDirty);
  return true;
}

/** What the registers hold after a Block: mostly what its last usual Jump left in them. */
export function chooseBlockContents(
  file: RegisterFile,
  label: Label,
  edges: readonly Edge[],
): Contents {
  const usual = edges.filter((edge) => !edge.isRare);
  const primary = usual.at(-1) ?? edges[edges.length - 1];
  const contents = new Contents();
  for (let rest = primary.contents.occupied; rest !== 0; rest &= rest - 1) {
    const register = lowestRegister(rest);
    const value = primary.contents.values[register]!;
    if (!file.isLive(value)) continue;
    let isDirty = primary.contents.isDirty(register);
    let isEverywhere = true;
    for (let i = 0; i < usual.length; i++) {
      const other = usual[i].contents;
      const there = other.values[register] === value ? register : other.values.indexOf(value);
      if (there < 0) isEverywhere = false;
      else isDirty ||= other.isDirty(there);
    }
    if (isEverywhere || file.nextUse(value) - file.position < SOON)
      contents.put(register, value, isDirty);
  }

  const { args } = primary.jump;
  const unplaced = label.phis.filter((phi, index) => {
    const register = primary.contents.values.indexOf(args[index]);
    if (register < 0 || contents.values[register] !== null) return true;
    contents.put(register, phi, true);
    return false;
  });
  for (const phi of unplaced) {
    const source = phi.flowsFrom;
    const staysInMemory = source !== null && !primary.contents.values.includes(source);
    if (staysInMemory && file.slots.share(phi, source)) continue;
    if (place(contents, phi, registersFor(phi), preferredRegister(phi), true)) continue;
    file.slots.share(phi, source);
  }
  return contents;
}

/**
 * What the registers hold at the head of a loop: its Phis, then the invariants that it uses most as
 * far as its own values leave room, and then what merely passes through.
 */
export function chooseLoopContents(file: RegisterFile, { label, args }: Instruction): Contents {
  const contents = new Contents();
  new LoopHead(file, label!, args, contents, false).choose();
  new LoopHead(file, label!, args, contents, true).choose();
  return contents;
}

/** The choice for one class of registers. */
class LoopHead {
  private readonly registers: number;
  /** Those that keep a value through the calls in the loop. */
  private readonly lasting: number;
  private readonly pressure: number;

  constructor(
    private readonly file: RegisterFile,
    private readonly loop: Label,
    private readonly args: readonly Value[],
    private readonly contents: Contents,
    private readonly isVector: boolean,
  ) {
    this.registers = isVector ? VECTOR_REGISTERS : GENERAL_REGISTERS;
    this.lasting = loop.hasCall ? this.registers & CALLEE_SAVED : this.registers;
    this.pressure = isVector ? loop.vectorPressure : loop.generalPressure;
  }

  choose(): void {
    const { file, loop, contents } = this;
    const phis = this.choosePhis();
    const wanted = this.rankInvariants();
    let room = countRegisters(this.registers) - this.pressure;
    const isCrowded = wanted.length > room;
    if (isCrowded) room -= WORKING_REGISTERS - 1;
    if (loop.hasCall) room = Math.min(room, countRegisters(this.lasting) - phis.length);
    const kept = wanted.slice(0, Math.max(room, 0));
    for (let rest = file.contents.occupied & this.lasting; rest !== 0; rest &= rest - 1) {
      const value = file.contents.values[lowestRegister(rest)]!;
      const passesThrough = value.origin === Origin.Computed && file.isLive(value);
      if (passesThrough && kept.length < room && !kept.includes(value)) kept.push(value);
    }

    const isDirty = (value: Value): boolean => {
      if (value.isReadInPlace || (isCrowded && loop.hasInnerLoop)) return false;
      return value.register !== Register.None && file.contents.isDirty(value.register);
    };
    const staysPut = (value: Value): boolean =>
      value.register !== Register.None && (this.lasting & (1 << value.register)) !== 0;
    for (const value of kept)
      if (staysPut(value)) contents.put(value.register, value, isDirty(value));
    this.placePhis(phis);
    for (const value of kept) {
      if (!staysPut(value)) place(contents, value, this.lasting, value.home, isDirty(value));
    }
  }

  /** The indices of the Phis that get registers. In a crowded loop, those needed last get none. */
  private choosePhis(): number[] {
    const { file, loop } = this;
    const indices: number[] = [];
    loop.phis.forEach((phi, index) => phi.isVector === this.isVector && indices.push(index));
    const capacity = countRegisters(this.registers);
    if (this.pressure <= capacity && indices.length < capacity && this.lasting !== 0)
      return indices;
    const distance = (index: number): number => file.nextUse(loop.phis[index]) - file.position;
    indices.sort((a, b) => distance(a) - distance(b));
    let excess = this.lasting === 0 ? indices.length : this.pressure - capacity;
    while (indices.length > 0) {
      const isTooMany = indices.length > capacity - WORKING_REGISTERS;
      if (!isTooMany && (excess <= 0 || distance(indices[indices.length - 1]) < SOON)) break;
      const index = indices.pop()!;
      excess--;
      file.slots.share(loop.phis[index], this.args[index]);
      file.slots.of(loop.phis[index]).reservedUntil = loop.end;
    }
    return indices;
  }

  private rankInvariants(): Value[] {
    const { invariants, weights } = this.loop;
    const indices: number[] = [];
    for (let i = 0; i < invariants.length; i++) {
      if (invariants[i].isVector === this.isVector && weights[i] > 0) indices.push(i);
    }
    return indices.sort((a, b) => weights[b] - weights[a]).map((index) => invariants[index]);
  }

  private placePhis(indices: readonly number[]): void {
    const { contents, loop, args } = this;
    const isAvailable = (register: Register): boolean =>
      register !== Register.None && (this.lasting & ~contents.occupied & (1 << register)) !== 0;
    const rest = indices.filter((index) => {
      if (!isAvailable(args[index].register)) return true;
      contents.put(args[index].register, loop.phis[index], true);
      return false;
    });
    for (const index of rest) {
      const phi = loop.phis[index];
      const allowed = this.lasting & ~contents.occupied || this.registers;
      place(contents, phi, allowed, preferredRegister(phi), true);
    }
  }
}
