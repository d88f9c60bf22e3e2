import { Shape } from '../form.ts';
import { General } from '../general-forms.ts';
import { type Address, type Instruction, Origin, type Value } from '../machine.ts';
import { Register, REGISTER_COUNT } from '../registers.ts';
import { Vector } from '../vector-forms.ts';
import { Encoder, MEMORY, POOL } from './encoder.ts';
import type { Chunk } from './link.ts';
import { clearUpperHalves, divide } from './sequences.ts';

/** A register, or REGISTER_COUNT plus an offset into the frame. */
export type Location = number;

export function frameLocation(offset: number): Location {
  return REGISTER_COUNT + offset;
}

/** Which operand of `a * b + c` is in r/m and which is overwritten, as a step from the 132 form. */
export enum FmaOrder {
  BOverA = 0,
  COverA = 0x10,
  BOverC = 0x20,
}

const BYTES_PER_INSTRUCTION = 8;

function homeOf(value: Value | null): number {
  return value === null ? 0 : value.home;
}

/** Encodes instructions whose operands the allocator has put in their `home` registers. */
export class Emitter {
  readonly encoder: Encoder;
  private chunk: Chunk | null = null;

  constructor(instructionCount: number) {
    this.encoder = new Encoder(instructionCount * BYTES_PER_INSTRUCTION);
  }

  /** What follows goes into `chunk`, which must be empty. */
  switchTo(chunk: Chunk | null): void {
    const { length, poolReferences } = this.encoder;
    if (this.chunk !== null) {
      this.chunk.end = length;
      this.chunk.endReference = poolReferences.length;
    }
    this.chunk = chunk;
    if (chunk === null) return;
    chunk.start = length;
    chunk.firstReference = poolReferences.length;
  }

  /** At most one of the locations is in the frame. */
  move(to: Location, from: Location, isVector: boolean): void {
    const { encoder } = this;
    if (to >= REGISTER_COUNT) {
      encoder.setAddress(Register.Rsp, to - REGISTER_COUNT);
      return encoder.encode(isVector ? Vector.store : General.store.wide, from, 0, MEMORY, 0);
    }
    if (from >= REGISTER_COUNT) encoder.setAddress(Register.Rsp, from - REGISTER_COUNT);
    const source = from >= REGISTER_COUNT ? MEMORY : from;
    encoder.encode(isVector ? Vector.load : General.load.wide, to, 0, source, 0);
  }

  /** Makes a value that is not computed. Leaves the flags alone. */
  materialize(to: Register, value: Value): void {
    const { encoder } = this;
    switch (value.origin) {
      case Origin.Immediate:
        return encoder.moveImmediate(to, value.low, value.high);
      case Origin.FrameAddress:
        encoder.setAddress(Register.Rsp, value.low);
        return encoder.encode(General.lea.wide, to, 0, MEMORY, 0);
      case Origin.Zeros:
        return encoder.encode(Vector.xor, to, to, to, 0);
      case Origin.Ones:
        return encoder.encode(Vector.equal, to, to, to, 0);
      default:
        encoder.setAddress(POOL, value.low);
        return encoder.encode(Vector.load, to, 0, MEMORY, 0);
    }
  }

  private setAddressIn(owner: Value, offset: number, index: Register, shift: number): void {
    if (owner.origin !== Origin.Computed) this.encoder.setAddress(POOL, owner.low + offset);
    else this.encoder.setAddress(Register.Rsp, owner.slot!.offset + offset, index, shift);
  }

  private setAddress({ base, index, shift, offset, owner }: Address): void {
    const indexRegister = index === null ? Register.None : index.home;
    if (owner !== null) return this.setAddressIn(owner, offset, indexRegister, shift);
    this.encoder.setAddress(base === null ? Register.Rsp : base.home, offset, indexRegister, shift);
  }

  /** The r/m field for `value`, or for the instruction's address if there is no value. */
  private operand(instruction: Instruction, value: Value | null, isInMemory: boolean): number {
    if (value !== null) {
      if (!isInMemory) return value.home;
      this.setAddressIn(value, 0, Register.None, 0);
    } else {
      if (instruction.address === null) return 0;
      this.setAddress(instruction.address);
    }
    return MEMORY;
  }

  /** `isInMemory` is about `b`. The result of a tied form already holds `a`. */
  emit(instruction: Instruction, isInMemory: boolean): void {
    const { encoder } = this;
    const { form, imm, c } = instruction;
    const result = homeOf(instruction.result);
    const a = homeOf(instruction.a);
    const b = this.operand(instruction, instruction.b, isInMemory);
    switch (form.shape) {
      case Shape.Plain:
        return encoder.encode(form, result, a, b, c === null ? imm : (c.home & 15) << 4);
      case Shape.Reversed:
        return encoder.encode(form, a, 0, result, imm);
      case Shape.ResultInV:
        return encoder.encode(form, 0, result, b, imm);
      case Shape.NoResult:
        return encoder.encode(form, a, homeOf(c), b, imm);
      case Shape.Tied:
        return encoder.encode(form, result, 0, b, imm);
      case Shape.TiedUnary:
        return encoder.encode(form, 0, 0, result, imm);
      case Shape.SetFlag:
        encoder.encode(form, 0, 0, result, imm);
        return encoder.encode(General.loadByte, result, 0, result, 0);
      case Shape.Quotient:
      case Shape.Remainder:
        return divide(encoder, form, result, a, b);
      case Shape.CompareExchange:
        encoder.encode(General.load.wide, Register.Rax, 0, a, 0);
        encoder.encode(form, homeOf(c), 0, b, 0);
        return encoder.encode(General.load.wide, result, 0, Register.Rax, 0);
    }
  }

  /** The result already holds the operand that it overwrites. */
  emitFma(instruction: Instruction, order: FmaOrder, isInMemory: boolean): void {
    const { form, a, b, c } = instruction;
    const other = order === FmaOrder.BOverA ? c : order === FmaOrder.COverA ? b : a;
    const last = this.operand(instruction, order === FmaOrder.COverA ? c : b, isInMemory);
    this.encoder.encode(form, instruction.result!.home, other!.home, last, 0, order);
  }

  /** `mask` is a copy of the mask, which the instruction clears. */
  emitGather(instruction: Instruction, mask: Register): void {
    const result = instruction.result!.home;
    this.encoder.encode(Vector.xor, result, result, result, 0);
    this.setAddress(instruction.address!);
    this.encoder.encode(instruction.form, result, mask, MEMORY, 0);
  }

  /** The target is in rax, and the arguments are in their registers. */
  emitCall(_instruction: Instruction): void {
    clearUpperHalves(this.encoder);
    this.encoder.encode(General.call, 0, 0, Register.Rax, 0);
  }

  /** Control has reached a label, and its Phis hold what `jump` passes. For checkers. */
  noteArrival(_jump: Instruction): void {}
}
