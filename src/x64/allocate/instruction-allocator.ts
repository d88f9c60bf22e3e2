import { type Emitter, FmaOrder } from '../emit/emitter.ts';
import { Shape, Trait } from '../form.ts';
import { type Instruction, Origin, type Value } from '../machine.ts';
import { Register, VECTOR_REGISTERS } from '../registers.ts';
import { preferredRegister, type RegisterFile, registersFor } from './register-file.ts';

function isInRegister(value: Value | null): boolean {
  return value !== null && value.register !== Register.None;
}

function swapOperands(instruction: Instruction): void {
  const a = instruction.a;
  instruction.a = instruction.b;
  instruction.b = a;
}

/** Gives registers to the operands and result of one instruction at a time, and emits it. */
export class InstructionAllocator {
  constructor(
    private readonly file: RegisterFile,
    private readonly emitter: Emitter,
  ) {}

  allocate(instruction: Instruction): void {
    const { file } = this;
    const { form, address } = instruction;
    if (form.clobbers !== 0) file.vacate(form.clobbers);
    file.locked = form.clobbers;
    if (instruction.a !== null) file.lock(instruction.a);
    if (instruction.b !== null) file.lock(instruction.b);
    if (instruction.c !== null) file.lock(instruction.c);
    if (address !== null) {
      file.lock(address.index);
      file.lock(address.base);
      file.load(address.base);
      file.load(address.index);
      if (address.owner !== null) file.save(address.owner);
    }
    if (form.shape <= Shape.NoResult) this.allocatePlain(instruction);
    else if (form.shape === Shape.Fma) this.allocateFma(instruction);
    else if (form.shape <= Shape.TiedUnary) this.allocateTied(instruction);
    else if (form.shape === Shape.Gather) this.allocateGather(instruction);
    else if (form.shape === Shape.Copy) this.allocateTied(instruction);
    else this.allocatePlain(instruction);
    if (instruction.result?.end === 0) file.release(instruction.result);
  }

  /** Gives whether the value stays in memory, where the instruction reads it. */
  private loadUnlessFolded(instruction: Instruction, value: Value | null): boolean {
    if (value === null || value.register !== Register.None) return false;
    const hasMemory = value.origin === Origin.Computed || value.origin >= Origin.Pool;
    if (hasMemory && (instruction.form.traits & Trait.RegisterOnly) === 0) {
      if (value.origin === Origin.Computed) this.file.slots.of(value);
      return true;
    }
    this.file.load(value);
    return false;
  }

  private releaseDeadOperands({ a, b, c, address }: Instruction): void {
    const { file } = this;
    if (a !== null) file.releaseIfDead(a);
    if (b !== null) file.releaseIfDead(b);
    if (c !== null) file.releaseIfDead(c);
    if (address === null) return;
    file.releaseIfDead(address.base);
    file.releaseIfDead(address.index);
    file.releaseIfDead(address.owner);
  }

  private allocatePlain(instruction: Instruction): void {
    const { file } = this;
    const { form, result } = instruction;
    if (
      form.traits & Trait.Commutative &&
      !isInRegister(instruction.a) &&
      isInRegister(instruction.b)
    ) {
      swapOperands(instruction);
    }
    if (instruction.a !== null) file.load(instruction.a);
    if (instruction.c !== null) file.load(instruction.c);
    const isInMemory = this.loadUnlessFolded(instruction, instruction.b);
    this.releaseDeadOperands(instruction);
    if (result !== null) {
      // The operands are read before the result is written, so it may evict one of them.
      file.locked = 0;
      file.assign(result, file.take(registersFor(result), preferredRegister(result)), true);
    }
    this.emitter.emit(instruction, isInMemory);
  }

  private diesInRegister(value: Value | null): boolean {
    return isInRegister(value) && !this.file.isLive(value!);
  }

  /** Gives the result a register that holds `source`, with the other operands already in place. */
  private overwrite(instruction: Instruction, source: Value): void {
    const { file } = this;
    const result = instruction.result!;
    let register = source.register;
    if (!this.diesInRegister(source)) {
      register = file.take(registersFor(result), preferredRegister(result));
      file.copyTo(register, source);
    }
    this.releaseDeadOperands(instruction);
    file.assign(result, register, true);
  }

  private allocateTied(instruction: Instruction): void {
    const { a, b } = instruction;
    if (
      instruction.form.traits & Trait.Commutative &&
      !this.diesInRegister(a) &&
      this.diesInRegister(b)
    ) {
      swapOperands(instruction);
    }
    const isInMemory = this.loadUnlessFolded(instruction, instruction.b);
    this.overwrite(instruction, instruction.a!);
    this.emitter.emit(instruction, isInMemory);
  }

  private chooseFmaOrder(instruction: Instruction): FmaOrder {
    if (instruction.b !== null) {
      const { a, b } = instruction;
      const wish = preferredRegister(instruction.result!);
      const prefersB = this.diesInRegister(b) && (!this.diesInRegister(a) || b.register === wish);
      if (isInRegister(b) && (prefersB || !isInRegister(a))) swapOperands(instruction);
    }
    const { a, b, c } = instruction;
    if (c === null) return FmaOrder.COverA;
    if (this.diesInRegister(c)) {
      const isWished =
        this.diesInRegister(a) && a!.register === preferredRegister(instruction.result!);
      return isWished ? FmaOrder.BOverA : FmaOrder.BOverC;
    }
    if (!this.diesInRegister(a)) return FmaOrder.BOverC;
    return isInRegister(b) ? FmaOrder.COverA : FmaOrder.BOverA;
  }

  private allocateFma(instruction: Instruction): void {
    const order = this.chooseFmaOrder(instruction);
    const { a, b, c } = instruction;
    this.file.load(order === FmaOrder.BOverA ? c : order === FmaOrder.COverA ? b : a);
    const isInMemory = this.loadUnlessFolded(instruction, order === FmaOrder.COverA ? c : b);
    this.overwrite(instruction, order === FmaOrder.BOverC ? c! : a!);
    this.emitter.emitFma(instruction, order, isInMemory);
  }

  /** The result, the offsets and the mask must be in three different registers. */
  private allocateGather(instruction: Instruction): void {
    const { file } = this;
    const result = instruction.result!;
    const register = file.take(VECTOR_REGISTERS, preferredRegister(result));
    const mask = file.take(VECTOR_REGISTERS, Register.None);
    file.copyTo(mask, instruction.c!);
    this.releaseDeadOperands(instruction);
    file.assign(result, register, true);
    this.emitter.emitGather(instruction, mask);
  }
}
