// Native memory and executable code, with failures turned into Vulkan errors.
import { appendFileSync } from 'node:fs';
import { VulkanError } from './error.ts';
import { VkResult } from './generated/vulkan.ts';
import { native } from './native.ts';
import { settings } from './settings.ts';
import type { Allocate } from './struct.ts';

function checked(address: number, bytes: number, result: VkResult): number {
  if (address === 0) throw new VulkanError(result, `cannot allocate ${bytes} bytes`);
  return address;
}

/** Zeroed memory, aligned to 16 bytes. */
export function allocate(bytes: number): number {
  return checked(native.malloc(bytes), bytes, VkResult.ERROR_OUT_OF_HOST_MEMORY);
}

export function free(address: number): void {
  native.free(address);
}

/** Zeroed pages, committed when first touched. */
export function mapPages(bytes: number, onFailure = VkResult.ERROR_OUT_OF_DEVICE_MEMORY): number {
  return checked(native.mmap(bytes), bytes, onFailure);
}

export function unmapPages(address: number, bytes: number): void {
  native.munmap(address, bytes);
}

/** Runs `use` with an allocator whose memory is freed when it returns. */
export function withTemporaries<T>(use: (allocate: Allocate) => T): T {
  const blocks: number[] = [];
  try {
    return use((bytes) => {
      const address = allocate(bytes);
      blocks.push(address);
      return address;
    });
  } finally {
    blocks.forEach(free);
  }
}

const installed = new Map<number, { size: number; name: string }>();

export function codeName(address: number): string | undefined {
  return installed.get(address)?.name;
}

/** Makes code runnable, at the start of a page. Code that other threads run is not touched. */
export function installCode(code: Uint8Array, name: string): number {
  const address = checked(native.installCode(code), code.length, VkResult.ERROR_OUT_OF_HOST_MEMORY);
  installed.set(address, { size: code.length, name });
  if (settings.debug.has('perf')) {
    const line = `${address.toString(16)} ${code.length.toString(16)} ${name.replace(/\s/g, ' ')}`;
    appendFileSync(`/tmp/perf-${process.pid}.map`, `${line}\n`);
  }
  return address;
}

/** Frees code from `installCode` that no job will run again. */
export function freeCode(address: number): void {
  const size = installed.get(address)?.size;
  if (size === undefined) throw new Error(`No code is installed at 0x${address.toString(16)}`);
  installed.delete(address);
  native.munmap(address, size);
}
