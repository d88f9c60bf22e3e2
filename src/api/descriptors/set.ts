import { VulkanObject } from '../object.ts';
import type { DescriptorSetLayout } from './set-layout.ts';

/** The descriptors of a set, or of a push. */
export interface DescriptorStorage {
  readonly layout: DescriptorSetLayout;
  readonly address: number;
}

export class DescriptorSet extends VulkanObject implements DescriptorStorage {
  constructor(
    readonly layout: DescriptorSetLayout,
    readonly address: number,
    /** The bytes that it counts for in its pool. */
    readonly cost: number,
  ) {
    super();
  }
}
