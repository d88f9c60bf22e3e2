// The process's memory, by numeric address.
import { native } from './native.ts';

/** Gives a view whose byte 0 is at `address` and that reaches up to `length` bytes. */
export type MemorySource = (address: number, length: number) => DataView;

/** Nothing is mapped below this address, so a null pointer throws instead of crashing. */
export const LOWEST_ADDRESS = 4096;

// V8 reads quickly only at small offsets, so memory is seen through overlapping 1 GiB windows.
const WINDOW = 2 ** 30;
const OVERLAP = 2 ** 16;
const HIGH = 2 ** 32;
const ADDRESS_LIMIT = 2 ** 47;
const WINDOW_COUNT = ADDRESS_LIMIT / WINDOW;

const CACHE_SIZE = 256;
/** From this many bytes on, a call to libc pays. */
const LONG_RUN = 1024;

const windows = new Map<number, DataView>();
// A direct-mapped cache of the map. NaN equals no index.
const cachedIndices = new Float64Array(CACHE_SIZE).fill(NaN);
const cachedWindows = new Array<DataView>(CACHE_SIZE);
let source: MemorySource = (address, length) =>
  new DataView(native.addressSpace, address - LOWEST_ADDRESS, length);

/**
 * Supplies the memory outside the driver's own runtime. A unit test can pass
 * `(address) => new DataView(buffer, address)`, and use addresses from LOWEST_ADDRESS up.
 */
export function useMemory(newSource: MemorySource): void {
  source = newSource;
  windows.clear();
  cachedIndices.fill(NaN);
}

function openWindow(index: number, address: number): DataView {
  if (!(index >= 0 && index < WINDOW_COUNT)) {
    throw new RangeError(`0x${address.toString(16)} is not a valid pointer`);
  }
  const start = index * WINDOW + LOWEST_ADDRESS;
  const length = Math.min(WINDOW + OVERLAP, ADDRESS_LIMIT - start);
  const window = windows.get(index) ?? source(start, length);
  windows.set(index, window);
  cachedIndices[index % CACHE_SIZE] = index;
  return (cachedWindows[index % CACHE_SIZE] = window);
}

function windowOf(address: number): DataView {
  const index = Math.floor((address - LOWEST_ADDRESS) / WINDOW);
  const slot = index & (CACHE_SIZE - 1);
  return cachedIndices[slot] === index ? cachedWindows[slot] : openWindow(index, address);
}

const offsetOf = (address: number): number => (address - LOWEST_ADDRESS) & (WINDOW - 1);

export const readU8 = (at: number): number => windowOf(at).getUint8(offsetOf(at));
export const readU16 = (at: number): number => windowOf(at).getUint16(offsetOf(at), true);
export const readU32 = (at: number): number => windowOf(at).getUint32(offsetOf(at), true);
export const readI32 = (at: number): number => windowOf(at).getInt32(offsetOf(at), true);
export const readF32 = (at: number): number => windowOf(at).getFloat32(offsetOf(at), true);
export const readF64 = (at: number): number => windowOf(at).getFloat64(offsetOf(at), true);
export const readBigU64 = (at: number): bigint => windowOf(at).getBigUint64(offsetOf(at), true);
export const readBool = (at: number): boolean => readU32(at) !== 0;

/** Exact up to 2^53. All ones reads as 2^64. */
export function readU64(at: number): number {
  const window = windowOf(at);
  const offset = offsetOf(at);
  const high = window.getUint32(offset + 4, true);
  const low = window.getUint32(offset, true);
  return high === 0 ? low : high * HIGH + low;
}

export function writeU8(at: number, value: number): void {
  windowOf(at).setUint8(offsetOf(at), value);
}

export function writeU16(at: number, value: number): void {
  windowOf(at).setUint16(offsetOf(at), value, true);
}

export function writeU32(at: number, value: number): void {
  windowOf(at).setUint32(offsetOf(at), value, true);
}

export function writeI32(at: number, value: number): void {
  windowOf(at).setInt32(offsetOf(at), value, true);
}

export function writeF32(at: number, value: number): void {
  windowOf(at).setFloat32(offsetOf(at), value, true);
}

export function writeF64(at: number, value: number): void {
  windowOf(at).setFloat64(offsetOf(at), value, true);
}

export function writeBigU64(at: number, value: bigint): void {
  windowOf(at).setBigUint64(offsetOf(at), BigInt(value), true);
}

export function writeBool(at: number, value: boolean): void {
  writeU32(at, value ? 1 : 0);
}

/** 2^64 writes all ones; a negative value is written in two's complement. */
export function writeU64(at: number, value: number): void {
  const window = windowOf(at);
  const offset = offsetOf(at);
  const allOnes = value >= HIGH * HIGH;
  window.setUint32(offset, allOnes ? -1 : value, true);
  window.setUint32(offset + 4, allOnes ? -1 : Math.floor(value / HIGH), true);
}

/**
 * Reads and writes the fields of one small record. It finds its window only once, and its offsets
 * are small integers, where V8 would allocate a number for each address.
 */
export class Cursor {
  private window!: DataView;
  private start = 0;

  /** The record may be up to 64 KiB long. */
  moveTo(address: number): this {
    this.window = windowOf(address);
    this.start = offsetOf(address);
    return this;
  }

  readU16(offset: number): number {
    return this.window.getUint16(this.start + offset, true);
  }

  readU32(offset: number): number {
    return this.window.getUint32(this.start + offset, true);
  }

  readI32(offset: number): number {
    return this.window.getInt32(this.start + offset, true);
  }

  readF32(offset: number): number {
    return this.window.getFloat32(this.start + offset, true);
  }

  readBool(offset: number): boolean {
    return this.readU32(offset) !== 0;
  }

  readU64(offset: number): number {
    const high = this.readU32(offset + 4);
    return high === 0 ? this.readU32(offset) : high * HIGH + this.readU32(offset);
  }

  readBigU64(offset: number): bigint {
    return this.window.getBigUint64(this.start + offset, true);
  }

  setWord(offset: number, value: number): void {
    this.window.setInt32(this.start + offset, value, true);
  }

  setFloat(offset: number, value: number): void {
    this.window.setFloat32(this.start + offset, value, true);
  }

  setDouble(offset: number, value: number): void {
    this.window.setFloat64(this.start + offset, value, true);
  }

  /** As `writeU64`. */
  setLong(offset: number, value: number): void {
    const allOnes = value >= HIGH * HIGH;
    this.setWord(offset, allOnes ? -1 : value);
    this.setWord(offset + 4, allOnes ? -1 : Math.floor(value / HIGH));
  }

  setAddress(offset: number, address: number): void {
    this.setWord(offset, address);
    this.setWord(offset + 4, address / HIGH);
  }
}

/** A live view of at most 4 GiB. */
export function bytesAt(address: number, length: number): Uint8Array {
  if (length === 0) return new Uint8Array(0);
  const window = windowOf(address);
  const offset = offsetOf(address);
  if (offset + length <= window.byteLength) {
    return new Uint8Array(window.buffer, window.byteOffset + offset, length);
  }
  const view = source(address, length);
  return new Uint8Array(view.buffer, view.byteOffset, length);
}

/** A live view, or a copy where the address is not a multiple of four. */
export function wordsAt(address: number, count: number): Uint32Array {
  const live = bytesAt(address, count * 4);
  const bytes = live.byteOffset % 4 === 0 ? live : live.slice();
  return new Uint32Array(bytes.buffer, bytes.byteOffset, count);
}

/** Reads null-terminated UTF-8. A null pointer reads as the empty string. */
export function readString(address: number): string {
  if (address === 0) return '';
  // The search stops at the terminator, so it touches nothing beyond it.
  const window = windowOf(address);
  const offset = offsetOf(address);
  const rest = bytesAt(address, window.byteLength - offset);
  const length = rest.indexOf(0);
  if (length < 0) throw new RangeError(`The string at 0x${address.toString(16)} is too long`);
  return Buffer.from(rest.buffer, rest.byteOffset, length).toString();
}

/** V8 moves shared memory a few bytes at a time. A null pointer stays with it, and so throws. */
function suitsLibc(address: number, length: number): boolean {
  return native !== undefined && length >= LONG_RUN && address >= LOWEST_ADDRESS;
}

export function copyBytes(to: number, from: number, length: number): void {
  if (suitsLibc(Math.min(to, from), length)) return void native.memmove(to, from, length);
  for (let done = 0; done < length; done += WINDOW) {
    const piece = Math.min(WINDOW, length - done);
    bytesAt(to + done, piece).set(bytesAt(from + done, piece));
  }
}

/** Like memset: the value comes before the length. */
export function fillBytes(to: number, value: number, length: number): void {
  if (suitsLibc(to, length)) return void native.memset(to, value, length);
  for (let done = 0; done < length; done += WINDOW) {
    bytesAt(to + done, Math.min(WINDOW, length - done)).fill(value);
  }
}
