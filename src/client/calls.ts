// What the generated command functions are made of.
import { VkResult } from '../abi/generated/vulkan.ts';
import { copyBytes, readBigU64, readF32, readU64, writeI32, writeU64 } from '../abi/memory.ts';
import {
  createStruct,
  withScratch,
  type Members,
  type Struct,
  type StructClass,
} from '../abi/struct.ts';
import { allocate, findCommand, free, type NativeFunction } from './loader.ts';

const SLOT_BYTES = 8;

/** A command returned an error code. */
export class CommandError extends Error {
  constructor(
    command: string,
    readonly result: VkResult,
  ) {
    super(`${command} returned VK_${VkResult[result] ?? result}`);
  }
}

let temporaries: number[] = [];
let latestResult = VkResult.SUCCESS;
const nativeFunctions = new Map<string, NativeFunction>();

/** The latest success code, such as NOT_READY, for commands that return their output instead. */
export const lastResult = (): VkResult => latestResult;

function allocateTemporary(bytes: number): number {
  const address = allocate(bytes);
  temporaries.push(address);
  return address;
}

/** Builds a struct for a pNext chain. Like the structs that commands return, it is never freed. */
export function struct<T extends Struct>(Class: StructClass<T>, members: Members<T> = {}): T {
  return createStruct(Class, members, allocate);
}

export function keep<T extends Struct>(Class: StructClass<T>, temporary: number): T {
  const address = allocate(Class.size);
  copyBytes(address, temporary, Class.size);
  return new Class(address);
}

/** Gives `call` a slot for each argument. What the slots point to is freed afterwards. */
export function withArguments<T>(count: number, call: (slots: number) => T): T {
  const outer = temporaries;
  temporaries = [];
  try {
    return withScratch(allocateTemporary, () => call(allocateTemporary(count * SLOT_BYTES)));
  } finally {
    temporaries.forEach((address) => free(address));
    temporaries = outer;
  }
}

/** `kinds` has an `f` for each float parameter and an `i` for each other one. */
export function caller(name: string, returns: string, kinds: string, slots: number): () => number {
  if (!nativeFunctions.has(name)) {
    const parameters = [...kinds].map((kind) => (kind === 'f' ? 'float' : 'uint64'));
    const nativeResult = returns === 'result' ? 'int32' : returns;
    nativeFunctions.set(name, findCommand(name, nativeResult, parameters));
  }
  return () => {
    const values = [...kinds].map((kind, index) =>
      (kind === 'f' ? readF32 : readBigU64)(slots + index * SLOT_BYTES),
    );
    const value = nativeFunctions.get(name)!(...values);
    if (returns !== 'result') return value;
    if (value < 0) throw new CommandError(name, value);
    return (latestResult = value);
  };
}

/** Makes the call with room for `count` outputs behind the pointer in `slot`, and reads them. */
export function fetch<T>(
  call: () => number,
  slot: number,
  count: number,
  stride: number,
  read: (address: number) => T,
  sType?: number,
): T[] {
  const outputs = allocateTemporary(count * stride);
  const addresses = Array.from({ length: count }, (_, index) => outputs + index * stride);
  if (sType !== undefined) addresses.forEach((address) => writeI32(address, sType));
  writeU64(slot, outputs);
  call();
  return addresses.map((address) => read(address));
}

/** The first call of an enumeration. The count stays in place for the second. */
export function fetchCount(call: () => number, countSlot: number): number {
  return fetch(call, countSlot, 1, SLOT_BYTES, readU64)[0];
}

export function fetchStruct<T extends Struct>(
  call: () => number,
  slot: number,
  Class: StructClass<T>,
  members: Members<T>,
): T {
  const output = struct(Class, members);
  writeU64(slot, output.address);
  call();
  return output;
}
