import { freemem, totalmem } from 'node:os';
import { VkMemoryProperty } from '../../abi/generated/vulkan.ts';

/** There is one memory type, and every resource can use it. */
export const MEMORY_TYPE_BITS = 1;
export const MEMORY_TYPE_PROPERTIES =
  VkMemoryProperty.DEVICE_LOCAL |
  VkMemoryProperty.HOST_VISIBLE |
  VkMemoryProperty.HOST_COHERENT |
  VkMemoryProperty.HOST_CACHED;

/** The machine's memory, and how much of it is allocated as device memory. */
export class Heap {
  readonly size = totalmem();
  usage = 0;

  get budget(): number {
    return Math.min(this.size, this.usage + freemem());
  }
}
