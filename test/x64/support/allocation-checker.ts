import { Emitter, FmaOrder, frameLocation } from '../../../src/x64/emit/emitter.ts';
import type { Chunk } from '../../../src/x64/emit/link.ts';
import { Shape } from '../../../src/x64/form.ts';
import { type Instruction, Origin, type Value } from '../../../src/x64/machine.ts';
import { ARGUMENT_REGISTERS, CALLER_SAVED, Register } from '../../../src/x64/registers.ts';

/** The values that each location is known to hold. */
type State = Map<number, readonly Value[]>;
type Step = (state: State, complain: (problem: string) => void) => void;

/**
 * Records what the allocator emits, and proves by data flow that on every path each instruction
 * finds its operands where it reads them.
 */
export class AllocationChecker extends Emitter {
  private readonly steps = new Map<Chunk, Step[]>();
  private readonly successors = new Map<Chunk, Chunk[]>();
  private current: Step[] = [];

  override switchTo(chunk: Chunk | null) {
    super.switchTo(chunk);
    if (chunk) return void this.steps.set(chunk, (this.current = []));
    for (const from of this.steps.keys()) {
      this.successors.set(
        from,
        [from.taken, from.next].filter((next) => next !== null),
      );
    }
  }

  private expectAt(location: number, value: Value) {
    this.current.push((state, complain) => {
      if (state.get(location)?.includes(value)) return;
      complain(`location ${location} does not hold the value defined at ${value.start}`);
    });
  }

  private expect(value: Value | null, isInMemory = false) {
    if (value && !isInMemory) this.expectAt(value.home, value);
    else if (value?.origin === Origin.Computed)
      this.expectAt(frameLocation(value.slot!.offset), value);
  }

  private clobber(registers: number) {
    this.current.push((state) => {
      for (let register = 0; register < 32; register++)
        if (registers & (1 << register)) state.delete(register);
    });
  }

  /** A new trip round a loop makes the value's old copies stale. */
  private define(value: Value | null) {
    if (!value) return;
    const register = value.home;
    this.current.push((state) => {
      for (const [location, held] of state) {
        if (held.includes(value))
          state.set(
            location,
            held.filter((other) => other !== value),
          );
      }
      state.set(register, [value]);
    });
  }

  private readAddress({ address }: Instruction) {
    if (!address) return;
    this.expect(address.base);
    this.expect(address.index);
    this.expect(address.owner, true);
  }

  override move(to: number, from: number, isVector: boolean) {
    super.move(to, from, isVector);
    this.current.push((state) =>
      state.set(
        to,
        (state.get(from) ?? []).filter((value) => value.isVector === isVector),
      ),
    );
  }

  override materialize(to: number, value: Value) {
    super.materialize(to, value);
    this.current.push((state) => state.set(to, [value]));
  }

  override emit(instruction: Instruction, isInMemory: boolean) {
    super.emit(instruction, isInMemory);
    const { form, result, a, b, c } = instruction;
    this.clobber(form.clobbers);
    this.readAddress(instruction);
    if ([Shape.Tied, Shape.TiedUnary, Shape.Copy].includes(form.shape))
      this.expectAt(result!.home, a!);
    else this.expect(a);
    this.expect(b, isInMemory);
    this.expect(c);
    this.define(result);
  }

  override emitFma(instruction: Instruction, order: FmaOrder, isInMemory: boolean) {
    super.emitFma(instruction, order, isInMemory);
    const { result, a, b, c } = instruction;
    const [tied, other, last] = {
      [FmaOrder.BOverA]: [a, c, b],
      [FmaOrder.COverA]: [a, b, c],
      [FmaOrder.BOverC]: [c, a, b],
    }[order];
    this.readAddress(instruction);
    this.expectAt(result!.home, tied!);
    this.expect(other);
    this.expect(last, isInMemory);
    this.define(result);
  }

  override emitGather(instruction: Instruction, mask: number) {
    super.emitGather(instruction, mask);
    this.clobber(1 << instruction.result!.home);
    if (instruction.c) this.expectAt(mask, instruction.c);
    this.clobber(1 << mask);
    this.readAddress(instruction);
    this.define(instruction.result);
  }

  override emitCall(instruction: Instruction) {
    super.emitCall(instruction);
    instruction.args.forEach((arg, i) =>
      this.expectAt([Register.Rax, ...ARGUMENT_REGISTERS][i], arg),
    );
    this.clobber(CALLER_SAVED);
    this.define(instruction.result);
  }

  override noteArrival({ label, args }: Instruction) {
    if (!label) return args.forEach((param) => this.define(param));
    const { phis } = label;
    if (phis.length === 0) return;
    this.current.push((state) => {
      for (const [location, held] of state) {
        const passed = phis.filter((_, index) => held.includes(args[index]));
        state.set(location, [...held.filter((value) => !phis.includes(value)), ...passed]);
      }
    });
  }

  /** Knowledge only shrinks as paths meet, so a complaint on any visit is a real one. */
  problems() {
    const [first] = this.steps.keys();
    const entering = new Map<Chunk, State>([[first, new Map()]]);
    const problems = new Set<string>();
    const pending = new Set([first]);
    for (const chunk of pending) {
      pending.delete(chunk);
      const state = new Map(entering.get(chunk));
      for (const step of this.steps.get(chunk)!) step(state, (problem) => problems.add(problem));
      for (const next of this.successors.get(chunk)!) {
        const known = entering.get(next);
        if (!known) entering.set(next, new Map(state));
        if (!known || keepCommon(known, state)) pending.add(next);
      }
    }
    return [...problems];
  }
}

/** Gives whether `known` lost anything. */
function keepCommon(known: State, other: State) {
  let changed = false;
  for (const [location, held] of known) {
    const common = held.filter((value) => other.get(location)?.includes(value));
    changed ||= common.length < held.length;
    known.set(location, common);
  }
  return changed;
}
