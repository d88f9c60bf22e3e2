import { type Form, Shape, Trait } from '../form.ts';
import { General } from '../general-forms.ts';
import { FrameCell, VECTOR_BYTES } from '../machine.ts';
import { Condition, lowestRegister, Register } from '../registers.ts';
import { type Encoder, MEMORY } from './encoder.ts';

const { Rax, Rdx, Rsp, R11 } = Register;
const PAGE_BYTES = 4096;
const SHORT_BRANCH = 0x70;
const PUSH = 0x50;
const POP = 0x58;

export function clearUpperHalves(encoder: Encoder): void {
  encoder.raw(0xc5, 0xf8, 0x77);
}

/** Emits a short jump over whatever `skipped` emits. */
function skip(encoder: Encoder, opcode: number, skipped: () => void): void {
  encoder.raw(opcode, 0);
  const start = encoder.length;
  skipped();
  encoder.bytes[start - 1] = encoder.length - start;
}

function stackOperation(encoder: Encoder, opcode: number, register: Register): void {
  if (register >= Register.R8) encoder.raw(0x41);
  encoder.raw(opcode | (register & 7));
}

function listRegisters(set: number): Register[] {
  const registers: Register[] = [];
  for (let rest = set; rest !== 0; rest &= rest - 1) registers.push(lowestRegister(rest));
  return registers;
}

/** Touches each page of a large frame from the top, so that an overflow hits the guard page. */
function probe(encoder: Encoder, pages: number): void {
  encoder.moveImmediate(R11, pages, 0);
  const top = encoder.length;
  encoder.encode(General.subImmediate.wide, 0, 0, Rsp, PAGE_BYTES);
  encoder.setAddress(Rsp, 0);
  encoder.encode(General.test, Rax, 0, MEMORY, 0);
  encoder.encode(General.subImmediate, 0, 0, R11, 1);
  encoder.raw(SHORT_BRANCH | Condition.NotEqual, top - (encoder.length + 2));
}

export function prologue(encoder: Encoder, saved: number, frameBytes: number): void {
  for (const register of listRegisters(saved)) stackOperation(encoder, PUSH, register);
  encoder.encode(General.load.wide, Rax, 0, Rsp, 0);
  encoder.encode(General.andImmediate.wide, 0, 0, Rsp, -VECTOR_BYTES);
  if (frameBytes >= PAGE_BYTES) probe(encoder, Math.floor(frameBytes / PAGE_BYTES));
  encoder.encode(General.subImmediate.wide, 0, 0, Rsp, frameBytes % PAGE_BYTES);
  encoder.setAddress(Rsp, FrameCell.CallerStack);
  encoder.encode(General.store.wide, Rax, 0, MEMORY, 0);
}

export function epilogue(encoder: Encoder, saved: number): void {
  encoder.setAddress(Rsp, FrameCell.CallerStack);
  encoder.encode(General.load.wide, Rsp, 0, MEMORY, 0);
  for (const register of listRegisters(saved).reverse()) stackOperation(encoder, POP, register);
  clearUpperHalves(encoder);
  encoder.raw(0xc3);
}

/** A division that cannot trap: divisors of 0 and -1 never reach the instruction. */
export function divide(
  encoder: Encoder,
  form: Form,
  result: Register,
  a: Register,
  b: Register,
): void {
  const isWide = (form.traits & Trait.Wide) !== 0;
  const isSigned = form.digit === General.quotient.digit;
  const sized = (narrow: Form): Form => (isWide ? narrow.wide : narrow);
  const unless = (divisor: number, skipped: () => void): void => {
    encoder.encode(sized(General.compareImmediate), 0, 0, b, divisor);
    skip(encoder, SHORT_BRANCH | Condition.Equal, skipped);
  };
  const divideNonZero = (): void => {
    encoder.encode(sized(General.load), Rax, 0, a, 0);
    encoder.encode(General.xor, Rdx, 0, Rdx, 0);
    if (!isSigned) return encoder.encode(form, 0, 0, b, 0);
    encoder.encode(sized(General.negate), 0, 0, Rax, 0);
    unless(-1, () => {
      encoder.encode(sized(General.load), Rax, 0, a, 0);
      if (isWide) encoder.raw(0x48);
      encoder.raw(0x99);
      encoder.encode(form, 0, 0, b, 0);
    });
  };
  encoder.encode(sized(General.orImmediate), 0, 0, Rax, -1);
  encoder.encode(sized(General.load), Rdx, 0, a, 0);
  unless(0, divideNonZero);
  encoder.encode(sized(General.load), result, 0, form.shape === Shape.Quotient ? Rax : Rdx, 0);
}
