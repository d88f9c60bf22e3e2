import { type Emitter, frameLocation, type Location } from '../emit/emitter.ts';
import { Label, NEVER, Origin, type Value } from '../machine.ts';
import {
  CALLEE_SAVED,
  GENERAL_REGISTERS,
  lowestRegister,
  Register,
  REGISTER_COUNT,
  VECTOR_REGISTERS,
} from '../registers.ts';
import type { Uses } from './liveness.ts';
import type { Slots } from './slots.ts';

const MAX_CHAIN = 4;

export function registersFor(value: Value): number {
  return value.isVector ? VECTOR_REGISTERS : GENERAL_REGISTERS;
}

/** What the registers hold at some point. A live value is in its slot unless it is `dirty` here. */
export class Contents {
  constructor(
    readonly values: (Value | null)[] = new Array<Value | null>(REGISTER_COUNT).fill(null),
    public occupied = 0,
    public dirty = 0,
  ) {}

  copy(): Contents {
    return new Contents(this.values.slice(), this.occupied, this.dirty);
  }

  put(register: Register, value: Value, isDirty: boolean): void {
    this.values[register] = value;
    this.occupied |= 1 << register;
    if (isDirty) this.dirty |= 1 << register;
  }

  isDirty(register: Register): boolean {
    return (this.dirty & (1 << register)) !== 0;
  }
}

/** The register that the Phis a value flows into are in, or want. */
export function preferredRegister(value: Value): Register {
  if (value.flowsTo === null) return value.preferred;
  let current: Value | null = value;
  for (let steps = 0; current !== null && steps < MAX_CHAIN; steps++, current = current.flowsTo) {
    if (current.preferred !== Register.None) return current.preferred;
  }
  return value.flowsTo?.flowsFrom?.home ?? Register.None;
}

/** The registers as the allocator walks the code. When they run out, the furthest use is evicted. */
export class RegisterFile {
  contents = new Contents();
  position = 0;
  /** The innermost arm of a Branch around the position. */
  arm = new Label(-1);
  /** The registers that the current instruction needs. */
  locked = 0;
  /** The registers of the current loop's Phis, which other values avoid. */
  reserved = 0;
  everUsed = 0;

  constructor(
    private readonly uses: Uses,
    readonly slots: Slots,
    private readonly emitter: Emitter,
  ) {
    this.arm.end = NEVER;
  }

  nextUse(value: Value): number {
    return this.uses.after(value, this.position);
  }

  /** Whether the value may be needed after the position. */
  isLive(value: Value): boolean {
    if (value.end <= this.position) return false;
    const arm = this.arm;
    return value.end <= arm.end || value.end >= arm.resume || this.nextUse(value) <= arm.end;
  }

  slotLocation(value: Value): Location {
    return frameLocation(this.slots.of(value).offset);
  }

  /** Takes `contents` over, and emits nothing. */
  adopt(contents: Contents): void {
    const old = this.contents;
    for (let rest = old.occupied; rest !== 0; rest &= rest - 1) {
      old.values[lowestRegister(rest)]!.register = Register.None;
    }
    this.contents = contents;
    this.everUsed |= contents.occupied;
    for (let rest = contents.occupied; rest !== 0; rest &= rest - 1) {
      const register = lowestRegister(rest);
      const value = contents.values[register]!;
      value.register = value.home = register;
    }
  }

  assign(value: Value, register: Register, isDirty: boolean): void {
    this.contents.put(register, value, isDirty);
    value.register = value.home = register;
    this.everUsed |= 1 << register;
  }

  release(value: Value): void {
    const { contents } = this;
    const others = ~(1 << value.register);
    contents.values[value.register] = null;
    contents.occupied &= others;
    contents.dirty &= others;
    value.register = Register.None;
  }

  releaseIfDead(value: Value | null): void {
    if (value === null || value.register === Register.None) return;
    if (value.end <= this.position || !this.isLive(value)) this.release(value);
  }

  releaseAllDead(): void {
    const { values, occupied } = this.contents;
    for (let rest = occupied; rest !== 0; rest &= rest - 1) {
      this.releaseIfDead(values[lowestRegister(rest)]);
    }
  }

  /** Makes sure that the value's memory holds it. */
  save(value: Value): void {
    if (value.register === Register.None || !this.contents.isDirty(value.register)) return;
    this.emitter.move(this.slotLocation(value), value.register, value.isVector);
    this.contents.dirty &= ~(1 << value.register);
  }

  /** Puts a copy of the value in a register, from wherever it is. */
  copyTo(register: Register, value: Value): void {
    if (value.register !== Register.None && value.origin !== Origin.Zeros) {
      this.emitter.move(register, value.register, value.isVector);
    } else if (value.origin === Origin.Computed) {
      this.emitter.move(register, this.slotLocation(value), value.isVector);
    } else {
      this.emitter.materialize(register, value);
    }
  }

  lock(value: Value | null): void {
    if (value !== null && value.register !== Register.None) this.locked |= 1 << value.register;
  }

  /** Brings the value into a register, and locks that. */
  load(value: Value | null): void {
    if (value === null || value.register !== Register.None) return;
    const wish = value.preferred !== Register.None ? value.preferred : value.home;
    const register = this.take(registersFor(value), wish);
    this.copyTo(register, value);
    this.assign(value, register, false);
  }

  /** Frees and locks one of `allowed`: `wish`, if that is free. */
  take(allowed: number, wish: Register): Register {
    const candidates = allowed & ~this.locked;
    const free = candidates & ~this.contents.occupied;
    let register = wish;
    if (free === 0) {
      register = this.evictOne(candidates);
    } else if (wish === Register.None || (free & (1 << wish)) === 0) {
      const spare = free & ~this.reserved || free;
      register = lowestRegister(spare & ~CALLEE_SAVED || spare);
    }
    this.locked |= 1 << register;
    return register;
  }

  private evictOne(candidates: number): Register {
    const { values, dirty } = this.contents;
    let victim = Register.None;
    let bestScore = -1;
    for (let rest = candidates; rest !== 0; rest &= rest - 1) {
      const register = lowestRegister(rest);
      const distance = this.nextUse(values[register]!) - this.position;
      // Evicting a clean value costs no store.
      const score = dirty & (1 << register) ? distance >> 1 : distance;
      if (score <= bestScore) continue;
      bestScore = score;
      victim = register;
    }
    this.save(values[victim]!);
    this.release(values[victim]!);
    return victim;
  }

  /** Moves values out of `registers`: to other free ones, or else to memory. */
  vacate(registers: number): void {
    const { contents } = this;
    for (let rest = contents.occupied & registers; rest !== 0; rest &= rest - 1) {
      const value = contents.values[lowestRegister(rest)]!;
      const refuge = lowestRegister(registersFor(value) & ~registers & ~contents.occupied);
      const canMove = refuge !== Register.None && value.origin === Origin.Computed;
      if (canMove) this.copyTo(refuge, value);
      else this.save(value);
      const isDirty = contents.isDirty(value.register);
      this.release(value);
      if (canMove) this.assign(value, refuge, isDirty);
    }
  }
}
