import { Encoder } from '../../../src/x64/emit/encoder.ts';
import { General } from '../../../src/x64/general-forms.ts';
import { ARGUMENT_REGISTERS, CALLER_SAVED, Register } from '../../../src/x64/registers.ts';
import { Vector } from '../../../src/x64/vector-forms.ts';
import { Pages } from './native.ts';

const RETURN_ADDRESS_BYTES = 8;

/** What the native callee gives for six arguments. */
export function calleeResult(args: readonly bigint[]) {
  return args.reduce((hash, arg) => hash * 3n + arg, BigInt(RETURN_ADDRESS_BYTES));
}

/** Hashes its arguments and the stack's alignment, and spoils every register that it may. */
function assembleCallee() {
  const encoder = new Encoder(512);
  encoder.encode(General.load.wide, Register.Rax, 0, Register.Rsp, 0);
  encoder.encode(General.andImmediate, 0, 0, Register.Rax, 15);
  for (const register of ARGUMENT_REGISTERS) {
    encoder.encode(General.multiplyImmediate.wide, Register.Rax, 0, Register.Rax, 3);
    encoder.encode(General.add.wide, Register.Rax, 0, register, 0);
  }
  for (let register = 1; register < 32; register++) {
    if (register >= Register.Ymm0) encoder.encode(Vector.equal, register, register, register, 0);
    else if (CALLER_SAVED & (1 << register)) encoder.moveImmediate(register, -1, -1);
  }
  encoder.raw(0xc3);
  return encoder.bytes.subarray(0, encoder.length);
}

export const callee = Pages.ofCode(assembleCallee());
