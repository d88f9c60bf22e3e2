// What the generated struct views are made of.
import { bytesAt, copyBytes, readI32, readString, readU64, writeI32, writeU64 } from './memory.ts';

export interface StructClass<T extends Struct = Struct> {
  new (address: number): T;
  readonly size: number;
  readonly sType?: number;
}

export interface ChainedStructClass<T extends Struct = Struct> extends StructClass<T> {
  readonly sType: number;
}

/** Any of a struct's members, as `assign` takes them. */
export type Members<T> = { [K in Exclude<keyof T, keyof Struct>]?: MemberInput<K, T[K]> };

type MemberInput<K, V> = K extends `p${Capitalize<string>}` | `pp${Capitalize<string>}`
  ? [V] extends [number]
    ? Pointer
    : Input<V> | number
  : Input<V>;

/** What may be written where a V is read. */
export type Input<V> = V extends Struct
  ? V | Members<V>
  : V extends Uint32Array
    ? ArrayLike<number>
    : V extends (infer Element)[]
      ? ArrayLike<Input<Element>>
      : V;

/** An untyped pointer: an address, a view, or bytes to copy into scratch memory. */
export type Pointer = number | null | Struct | ArrayBufferView;

const NEXT_OFFSET = 8;

/** A window onto a C struct. It holds only the address: every access goes to memory. */
export class Struct {
  constructor(readonly address: number) {}

  /** Finds a struct of the given class in the pNext chain. */
  next<T extends Struct>(Class: ChainedStructClass<T>): T | null {
    for (let at = readU64(this.address + NEXT_OFFSET); at; at = readU64(at + NEXT_OFFSET)) {
      if (readI32(at) === Class.sType) return new Class(at);
    }
    return null;
  }

  /** The type and the address of each struct in the pNext chain. */
  chain(): { sType: number; address: number }[] {
    const links = [];
    for (let at = readU64(this.address + NEXT_OFFSET); at; at = readU64(at + NEXT_OFFSET)) {
      links.push({ sType: readI32(at), address: at });
    }
    return links;
  }

  /** Writes the given members, nested ones too. Pointed-to data needs `withScratch`. */
  assign<T extends Struct>(this: T, members: Members<T>): T {
    for (const name in members) {
      const value = (members as Record<string, unknown>)[name];
      if (!(name in this)) throw new TypeError(`${this.constructor.name} has no member ${name}`);
      if (value !== undefined) (this as Record<string, unknown>)[name] = value;
    }
    return this;
  }
}

/** The members that all structs of a pNext chain begin with. */
export class ChainedStruct extends Struct {
  get sType(): number {
    return readI32(this.address);
  }

  set sType(value: number) {
    writeI32(this.address, value);
  }

  get pNext(): number {
    return readU64(this.address + NEXT_OFFSET);
  }

  set pNext(value: Pointer) {
    pointTo(this.address + NEXT_OFFSET, value);
  }
}

/** Gives zeroed memory, aligned to 8 bytes at least. */
export type Allocate = (bytes: number) => number;

let allocateScratch: Allocate = () => {
  throw new Error('Writing pointed-to data needs withScratch');
};

/** Runs `build`, in which strings, arrays and structs given to pointer members are allocated. */
export function withScratch<T>(allocate: Allocate, build: () => T): T {
  const outer = allocateScratch;
  allocateScratch = allocate;
  try {
    return build();
  } finally {
    allocateScratch = outer;
  }
}

/** Builds a struct, its sType and all that it points to in memory from `allocate`. */
export function createStruct<T extends Struct>(
  Class: StructClass<T>,
  members: Members<T>,
  allocate: Allocate = allocateScratch,
): T {
  const address = allocate(Class.size);
  withScratch(allocate, () => writeStruct(Class, address, members));
  return new Class(address);
}

export function viewAt<T extends Struct>(Class: StructClass<T>, address: number): T | null {
  return address === 0 ? null : new Class(address);
}

export function viewArray<T extends Struct>(
  Class: StructClass<T>,
  address: number,
  count: number,
  stride = Class.size,
): T[] {
  const views = [];
  for (let i = 0; address !== 0 && i < count; i++) views.push(new Class(address + i * stride));
  return views;
}

export function readArray<T>(
  read: (address: number) => T,
  address: number,
  count: number,
  stride: number,
): T[] {
  const values = [];
  for (let i = 0; address !== 0 && i < count; i++) values.push(read(address + i * stride));
  return values;
}

export const readStringPointer = (address: number): string => readString(readU64(address));

export const hasElements = (value: unknown): value is ArrayLike<unknown> =>
  typeof value === 'object' && value !== null && (value as ArrayLike<unknown>).length > 0;

export function writeArray<T>(
  write: (address: number, value: T) => void,
  address: number,
  capacity: number,
  stride: number,
  values: ArrayLike<T>,
): void {
  if (values.length > capacity) throw new RangeError(`${values.length} values exceed ${capacity}`);
  for (let i = 0; i < values.length; i++) write(address + i * stride, values[i]);
}

/** Writes null-terminated UTF-8, cut to fit. */
export function writeText(address: number, capacity: number, text: string): void {
  const target = bytesAt(address, capacity).fill(0);
  Buffer.from(target.buffer, target.byteOffset, capacity - 1).write(text);
}

/** Gives the address of a null-terminated copy. */
export function copyText(allocate: Allocate, text: string): number {
  const size = Buffer.byteLength(text) + 1;
  const address = allocate(size);
  writeText(address, size, text);
  return address;
}

export function writeStruct(Class: StructClass, address: number, value: object): void {
  if (value instanceof Struct) return copyBytes(address, value.address, Class.size);
  if (Class.sType !== undefined) writeI32(address, Class.sType);
  new Class(address).assign(value);
}

export function writeStructs(
  Class: StructClass,
  address: number,
  capacity: number,
  values: ArrayLike<object>,
): void {
  writeArray((at, value) => writeStruct(Class, at, value), address, capacity, Class.size, values);
}

export function pointTo(slot: number, target: Pointer): void {
  if (target instanceof Struct) return writeU64(slot, target.address);
  if (!ArrayBuffer.isView(target)) return writeU64(slot, target ?? 0);
  const bytes = new Uint8Array(target.buffer, target.byteOffset, target.byteLength);
  const copy = allocateScratch(bytes.length);
  bytesAt(copy, bytes.length).set(bytes);
  writeU64(slot, copy);
}

export function pointToString(slot: number, text: string | number): void {
  pointTo(slot, typeof text === 'number' ? text : copyText(allocateScratch, text));
}

export function pointToStruct(Class: StructClass, slot: number, value: object | Pointer): void {
  const isPointer = typeof value === 'number' || value === null || value instanceof Struct;
  pointTo(slot, isPointer ? value : createStruct(Class, value));
}

export function pointToArray<T>(
  write: (address: number, value: T) => void,
  slot: number,
  stride: number,
  values: ArrayLike<T> | number,
): void {
  if (typeof values === 'number') return writeU64(slot, values);
  const address = values.length && allocateScratch(values.length * stride);
  writeArray(write, address, values.length, stride, values);
  writeU64(slot, address);
}

export function pointToStructs(
  Class: StructClass,
  slot: number,
  values: ArrayLike<object> | number,
): void {
  pointToArray((at, value) => writeStruct(Class, at, value), slot, Class.size, values);
}
