import type { Commands } from '../../abi/generated/commands.ts';
import {
  type VkDescriptorPoolCreateInfo,
  VkDescriptorSetVariableDescriptorCountAllocateInfo,
  VkResult,
} from '../../abi/generated/vulkan.ts';
import { fillBytes } from '../../abi/memory.ts';
import { createObject, destroyObject, lookup, lookupOptional } from '../object.ts';
import { Pool } from '../pool.ts';
import { DescriptorSet } from './set.ts';
import { DescriptorSetLayout, elementSize } from './set-layout.ts';
import { SetMemory } from './set-memory.ts';
import { writeImmutableSamplers } from './writes.ts';

/** Counts sets, and bytes of any type. Its memory grows on demand, so it never fails by fragmenting. */
class DescriptorPool extends Pool<DescriptorSet> {
  private readonly maxSets: number;
  private readonly capacity: number;
  private readonly memory = new SetMemory();
  private used = 0;

  constructor({ maxSets, pPoolSizes }: VkDescriptorPoolCreateInfo) {
    super();
    this.maxSets = maxSets;
    this.capacity = sum(pPoolSizes.map((size) => size.descriptorCount * elementSize(size.type)));
  }

  hasRoomFor(costs: number[]): boolean {
    return (
      this.members.size + costs.length <= this.maxSets && this.used + sum(costs) <= this.capacity
    );
  }

  /**
   * A variable binding always gets room for its layout's count: a shader's inactive lanes may read
   * any descriptor up to it.
   */
  makeSet(layout: DescriptorSetLayout, cost: number): DescriptorSet {
    const set = new DescriptorSet(layout, this.memory.allocate(layout.size), cost);
    writeImmutableSamplers(set);
    this.used += cost;
    return set;
  }

  override free(set: DescriptorSet | undefined): boolean {
    if (!set || !super.free(set)) return false;
    this.used -= set.cost;
    this.memory.free(set.address, set.layout.size);
    return true;
  }

  reset(): void {
    this.freeAll();
    this.memory.reset(false);
    this.used = 0;
  }

  protected override release(): void {
    super.release();
    this.memory.reset(true);
  }
}

function sum(values: number[]): number {
  return values.reduce((total, value) => total + value, 0);
}

function costOf({ bindings, variableBinding }: DescriptorSetLayout, variableCount = 0): number {
  let bytes = 0;
  for (const binding of bindings) {
    bytes += (binding === variableBinding ? variableCount : binding.count) * binding.stride;
  }
  return bytes;
}

export const descriptorPoolCommands = {
  vkCreateDescriptorPool(_device, pCreateInfo, pAllocator, pDescriptorPool) {
    createObject(pAllocator, pDescriptorPool, () => new DescriptorPool(pCreateInfo));
  },

  vkDestroyDescriptorPool(_device, descriptorPool) {
    destroyObject(DescriptorPool, descriptorPool);
  },

  vkResetDescriptorPool(_device, descriptorPool) {
    lookup(DescriptorPool, descriptorPool).reset();
  },

  vkAllocateDescriptorSets(_device, info, pSets) {
    const pool = lookup(DescriptorPool, info.descriptorPool);
    const layouts = info.pSetLayouts.map((handle) => lookup(DescriptorSetLayout, handle));
    const counts = info.next(VkDescriptorSetVariableDescriptorCountAllocateInfo)?.pDescriptorCounts;
    const costs = layouts.map((layout, index) => costOf(layout, counts?.[index]));
    if (!pool.hasRoomFor(costs)) {
      fillBytes(pSets, 0, layouts.length * 8);
      return VkResult.ERROR_OUT_OF_POOL_MEMORY;
    }
    pool.allocate(layouts.length, pSets, (index) => pool.makeSet(layouts[index], costs[index]));
    return VkResult.SUCCESS;
  },

  vkFreeDescriptorSets(_device, descriptorPool, _count, pDescriptorSets) {
    const pool = lookup(DescriptorPool, descriptorPool);
    for (const handle of pDescriptorSets) pool.free(lookupOptional(DescriptorSet, handle));
  },
} satisfies Commands;
