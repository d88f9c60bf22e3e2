// The memory in which a queue keeps the geometry of one round. Its size bounds a pass's memory.
import { mapPages, unmapPages } from '../../abi/allocation.ts';
import { threadCount } from '../../abi/cpu.ts';
import { VkResult } from '../../abi/generated/vulkan.ts';
import { BATCH_STRIDE, WorkspaceLayout } from '../../kernels/graphics/layouts.ts';
import { CACHE_LINE, CHUNK_BATCHES, MAX_CHUNKS } from '../../kernels/graphics/limits.ts';
import { writeRecord } from '../../kernels/records.ts';

const MIB = 1 << 20;
const HEADER_BYTES = 4096;
const BATCH_BYTES = MAX_CHUNKS * CHUNK_BATCHES * BATCH_STRIDE;
const PATCH_ARENA_BYTES = 8 * MIB;
export const MARK_BYTES = 4 * MIB;

/** More threads need longer rounds to stay busy. Only about a fifth of it is ever touched. */
function arenaBytes(): number {
  return Math.min(32 + 8 * threadCount(), 512) * MIB;
}

function workspaceBytes(arena: number): number {
  return HEADER_BYTES + threadCount() * CACHE_LINE + BATCH_BYTES + arena;
}

function mappedBytes(): number {
  return workspaceBytes(arenaBytes()) + workspaceBytes(PATCH_ARENA_BYTES) + MARK_BYTES;
}

function writeWorkspace(
  address: number,
  arenaSize: number,
  marks: number,
  patchWorkspace = 0,
): number {
  const taken = address + HEADER_BYTES;
  const batches = taken + threadCount() * CACHE_LINE;
  const arena = batches + BATCH_BYTES;
  const fields = { taken, batches, marks, arena, arenaEnd: arena + arenaSize, patchWorkspace };
  return writeRecord(WorkspaceLayout, address, fields);
}

export function createQueueData(): number {
  const address = mapPages(mappedBytes(), VkResult.ERROR_OUT_OF_HOST_MEMORY);
  const patches = address + workspaceBytes(arenaBytes());
  const marks = patches + workspaceBytes(PATCH_ARENA_BYTES);
  return writeWorkspace(
    address,
    arenaBytes(),
    marks,
    writeWorkspace(patches, PATCH_ARENA_BYTES, marks),
  );
}

export function destroyQueueData(address: number): void {
  unmapPages(address, mappedBytes());
}
