import { VulkanError } from '../../abi/error.ts';
import type { RecordedCommands } from '../../abi/generated/commands.ts';
import { type VkBufferCopy, type VkBufferCopy2, VkResult } from '../../abi/generated/vulkan.ts';
import { encodeCopyBytes, encodeFillWords } from '../../queue/transfer/jobs.ts';
import { Buffer } from '../memory/buffer.ts';
import { lookup } from '../object.ts';
import type { Recorder } from '../recorder.ts';

/** The address of a range, which must lie in the buffer. */
export function bufferRange(handle: number, offset: number, size: number): number {
  const buffer = lookup(Buffer, handle);
  if (offset + size <= buffer.size) return buffer.address + offset;
  const message = `${size} bytes at offset ${offset} lie outside ${buffer}, which has ${buffer.size}`;
  throw new VulkanError(VkResult.ERROR_UNKNOWN, message);
}

function copyBuffer(
  { encoder }: Recorder,
  source: number,
  target: number,
  regions: readonly (VkBufferCopy | VkBufferCopy2)[],
): void {
  for (const { srcOffset, dstOffset, size } of regions) {
    const to = bufferRange(target, dstOffset, size);
    encodeCopyBytes(encoder, to, bufferRange(source, srcOffset, size), size);
  }
}

export const bufferTransferCommands = {
  vkCmdCopyBuffer(recorder, srcBuffer, dstBuffer, _count, pRegions) {
    copyBuffer(recorder, srcBuffer, dstBuffer, pRegions);
  },

  vkCmdCopyBuffer2(recorder, { srcBuffer, dstBuffer, pRegions }) {
    copyBuffer(recorder, srcBuffer, dstBuffer, pRegions);
  },

  vkCmdUpdateBuffer({ encoder }, dstBuffer, dstOffset, dataSize, pData) {
    const to = bufferRange(dstBuffer, dstOffset, dataSize);
    encodeCopyBytes(encoder, to, pData, dataSize);
  },

  vkCmdFillBuffer({ encoder }, dstBuffer, dstOffset, size, data) {
    const buffer = lookup(Buffer, dstBuffer);
    encodeFillWords(encoder, buffer.address + dstOffset, buffer.rangeSize(dstOffset, size), data);
  },
} satisfies RecordedCommands<Recorder>;
