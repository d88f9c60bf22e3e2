// The memory in which a queue keeps the geometry of one round. Its size bounds a pass's memory.
import { mapPages, unmapPages } from '../../abi/allocation.ts';
import { threadCount } from '../../abi/cpu.ts';
import { VkResult } from '../../abi/generated/vulkan.ts';
import { readU64 } from '../../abi/memory.ts';
import { BATCH_STRIDE, WorkspaceLayout } from '../../kernels/graphics/layouts.ts';
import { CHUNK_BATCHES, MAX_CHUNKS } from '../../kernels/graphics/limits.ts';
import { writeRecord } from '../../kernels/records.ts';

const MIB = 1 << 20;
const HEADER_BYTES = 4096;
const BATCH_BYTES = MAX_CHUNKS * CHUNK_BATCHES * BATCH_STRIDE;
export const MARK_BYTES = 4 * MIB;

/** More threads need longer rounds to stay busy. Only about a fifth of it is ever touched. */
function arenaBytes(): number {
  return Math.min(32 + 8 * threadCount(), 512) * MIB;
}

export function createQueueData(): number {
  const bytes = HEADER_BYTES + BATCH_BYTES + MARK_BYTES + arenaBytes();
  const address = mapPages(bytes, VkResult.ERROR_OUT_OF_HOST_MEMORY);
  const batches = address + HEADER_BYTES;
  const marks = batches + BATCH_BYTES;
  const arena = marks + MARK_BYTES;
  return writeRecord(WorkspaceLayout, address, {
    batches,
    marks,
    arena,
    arenaEnd: address + bytes,
  });
}

export function destroyQueueData(address: number): void {
  unmapPages(address, readU64(address + WorkspaceLayout.offset.arenaEnd) - address);
}
