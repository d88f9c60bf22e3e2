// The slow path: a routine is a trampoline into TypeScript, which interprets its IR.
import { allocate, free, installCode, withTemporaries } from '../../abi/allocation.ts';
import { registerCallback } from '../../abi/callbacks.ts';
import { bytesAt, readBigU64, writeBigU64, writeU64 } from '../../abi/memory.ts';
import { native } from '../../abi/native.ts';
import { interpret, type Machine } from '../../ir/interpreter/interpret.ts';
import type { Func } from '../../ir/node.ts';
import { optimize } from '../../ir/passes/optimize.ts';
import { assembleTrampoline } from '../../x64/trampoline.ts';

const MAX_ARGUMENTS = 6;
const SLOT_ALIGNMENT = 32;

/** Unwinds the interpreter when the submission has to stop. */
class Abandoned extends Error {}

const funcsByNumber = new Map<number, Func>();
const numbersByAddress = new Map<number, number>();
/** The block of memory that each live stack slot lies in. */
const blocks = new Map<number, number>();
let nextNumber = 0;
let callback: number | undefined;

function callNative(target: number, args: readonly bigint[]): bigint {
  return withTemporaries((allocateTemporary) => {
    const words = allocateTemporary(8 * (1 + MAX_ARGUMENTS));
    writeU64(words, target);
    args.forEach((arg, index) => writeBigU64(words + 8 * (1 + index), arg));
    if (native.call(native.callContained, words) === 0n) throw new Abandoned();
    return readBigU64(words);
  });
}

const machine: Machine = {
  view(address, length) {
    const bytes = bytesAt(address, length);
    return new DataView(bytes.buffer, bytes.byteOffset, length);
  },
  allocate(bytes) {
    const block = allocate(bytes + SLOT_ALIGNMENT);
    const address = Math.ceil(block / SLOT_ALIGNMENT) * SLOT_ALIGNMENT;
    blocks.set(address, block);
    return address;
  },
  free(address) {
    free(blocks.get(address)!);
    blocks.delete(address);
  },
  call(target, args) {
    const number = numbersByAddress.get(target);
    if (number === undefined) return callNative(target, args);
    interpret(funcsByNumber.get(number)!, args, machine);
    return 0n;
  },
  // Sleeping lets other threads in, and one of them may be what the loop waits for.
  pause: () => void native.sleep(native.epoch(), 0),
};

function enter(number: number, argsAddress: number): void {
  const func = funcsByNumber.get(number)!;
  const args = func.params.map((_, index) => readBigU64(argsAddress + 8 * index));
  try {
    interpret(func, args, machine);
  } catch (error) {
    if (!(error instanceof Abandoned)) throw error;
  }
}

/** Gives an address that can be called like that of compiled code. */
export function installInterpreted(func: Func): number {
  optimize(func);
  callback ??= registerCallback(enter);
  const number = nextNumber++;
  const address = installCode(
    assembleTrampoline(native.workerCallback, callback, number),
    func.name,
  );
  funcsByNumber.set(number, func);
  numbersByAddress.set(address, number);
  return address;
}

/** Lets go of the IR of a routine, if it is an interpreted one. */
export function forgetInterpreted(address: number): void {
  funcsByNumber.delete(numbersByAddress.get(address) ?? -1);
  numbersByAddress.delete(address);
}
