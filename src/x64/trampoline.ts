import { Encoder, MEMORY } from './emit/encoder.ts';
import { General } from './general-forms.ts';
import { ARGUMENT_REGISTERS, Register } from './registers.ts';

const { Rax, Rdi, Rsi, Rdx, Rsp } = Register;
/** Room for six arguments, with the stack left aligned. */
const FRAME_BYTES = 56;

/**
 * Code for any x86-64 CPU that calls `target(first, second, arguments)`, where the last is the
 * address of its own six arguments.
 */
export function assembleTrampoline(target: number, first: number, second: number): Uint8Array {
  const encoder = new Encoder(128);
  const move = (register: Register, value: number): void =>
    encoder.moveImmediate(register, value | 0, Math.floor(value / 2 ** 32));
  encoder.encode(General.subImmediate.wide, 0, 0, Rsp, FRAME_BYTES);
  ARGUMENT_REGISTERS.forEach((register, index) => {
    encoder.setAddress(Rsp, index * 8);
    encoder.encode(General.store.wide, register, 0, MEMORY, 0);
  });
  move(Rdi, first);
  move(Rsi, second);
  encoder.encode(General.load.wide, Rdx, 0, Rsp, 0);
  move(Rax, target);
  encoder.encode(General.call, 0, 0, Rax, 0);
  encoder.encode(General.subImmediate.wide, 0, 0, Rsp, -FRAME_BYTES);
  encoder.raw(0xc3);
  return encoder.bytes.slice(0, encoder.length);
}
