import { expect } from 'vitest';
import { Builder } from '../../../src/ir/builder.ts';
import { interpret, type Machine } from '../../../src/ir/interpreter/interpret.ts';
import { Func, type Node } from '../../../src/ir/node.ts';
import { Type } from '../../../src/ir/types.ts';
import { verify } from '../../../src/ir/verifier.ts';
import { allocateAndEmit } from '../../../src/x64/allocate/allocator.ts';
import { prepare } from '../../../src/x64/compile.ts';
import { selectInstructions } from '../../../src/x64/select/selector.ts';
import { AllocationChecker } from './allocation-checker.ts';
import { callee, calleeResult } from './callee.ts';
import { Pages } from './native.ts';

const STACK_BYTES = 1 << 16;

/** A function of the address of its memory, the address of the callee, and an I32. */
export function buildTestFunc(build: (b: Builder, params: Node[]) => void) {
  const func = new Func('test', [Type.I64, Type.I64, Type.I32]);
  const b = new Builder(func);
  build(b, func.params);
  b.return();
  return func;
}

function interpretOn(func: Func, args: (number | bigint)[], input: Uint8Array) {
  const base = Number(args[0]);
  const bytes = new Uint8Array(input.length + STACK_BYTES);
  bytes.set(input);
  let top = base + input.length;
  const machine: Machine = {
    view: (address, length) => new DataView(bytes.buffer, address - base, length),
    allocate: (size) => (top += Math.ceil(size / 32) * 32) - Math.ceil(size / 32) * 32,
    free: () => {},
    call: (_target, values) => calleeResult(values),
  };
  interpret(func, args, machine);
  return bytes.subarray(0, input.length);
}

function firstDifference(actual: Uint8Array, expected: Uint8Array) {
  const at = actual.findIndex((byte, index) => byte !== expected[index]);
  if (at < 0) return 'none';
  const hex = (bytes: Uint8Array) =>
    Buffer.from(bytes.subarray(at & -8, (at & -8) + 8))
      .reverse()
      .toString('hex');
  return `at ${at & -8}: ${hex(actual)} is not ${hex(expected)}`;
}

/** Checks that the optimized IR, and then the machine code, leave memory as the original IR does. */
export function expectAgreement(func: Func, input: Uint8Array, label: string) {
  const memory = new Pages(input);
  // The I32 arrives with rubbish above it, as the calling convention allows.
  const args = [memory.address, callee.address, 0x1234567_00000003n];
  verify(func);
  const expected = interpretOn(func, args, input);
  prepare(func);
  verify(func);
  expect(firstDifference(interpretOn(func, args, input), expected), `${label}, optimized`).toBe(
    'none',
  );

  const machine = selectInstructions(func);
  const checker = new AllocationChecker(machine.instructions.length);
  const code = Pages.ofCode(allocateAndEmit(machine, checker));
  expect(checker.problems(), `${label}, allocated`).toEqual([]);
  code.call(args);
  expect(firstDifference(memory.read(input.length), expected), `${label}, compiled`).toBe('none');
  code.free();
  memory.free();
  return expected;
}
