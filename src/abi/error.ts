import type { VkResult } from './generated/vulkan.ts';

/** Fails the current command with `result`, and reports the message. */
export class VulkanError extends Error {
  constructor(
    readonly result: VkResult,
    message: string,
  ) {
    super(message);
  }
}
