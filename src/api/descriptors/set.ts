import { allocate, free, mapPages, unmapPages } from '../../abi/allocation.ts';
import { VkResult } from '../../abi/generated/vulkan.ts';
import { VulkanObject } from '../object.ts';
import type { DescriptorSetLayout } from './set-layout.ts';

/** Shaders read inline uniform blocks in whole vectors. */
const SLACK = 32;
/** From this size a set gets pages of its own, of which only the written ones cost memory. */
const PAGED_SIZE = 2 ** 16;

/** The descriptors of a set, or of a push. */
export interface DescriptorStorage {
  readonly layout: DescriptorSetLayout;
  readonly address: number;
}

/**
 * A variable binding always has room for its layout's count: a shader's inactive lanes may read
 * any descriptor up to it.
 */
export class DescriptorSet extends VulkanObject implements DescriptorStorage {
  readonly address: number;
  private readonly size: number;

  constructor(
    readonly layout: DescriptorSetLayout,
    /** The bytes that it counts for in its pool. */
    readonly cost: number,
  ) {
    super();
    const size = (this.size = layout.size + SLACK);
    this.address =
      size < PAGED_SIZE ? allocate(size) : mapPages(size, VkResult.ERROR_OUT_OF_HOST_MEMORY);
  }

  protected override release(): void {
    if (this.size < PAGED_SIZE) free(this.address);
    else unmapPages(this.address, this.size);
  }
}
