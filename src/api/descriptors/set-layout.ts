import type { Commands } from '../../abi/generated/commands.ts';
import {
  VkDescriptorBinding,
  type VkDescriptorSetLayoutBinding,
  VkDescriptorSetLayoutBindingFlagsCreateInfo,
  VkDescriptorSetLayoutCreate,
  type VkDescriptorSetLayoutCreateInfo,
  VkDescriptorSetVariableDescriptorCountLayoutSupport,
  VkDescriptorType,
} from '../../abi/generated/vulkan.ts';
import { DescriptorLayout } from '../../kernels/descriptors.ts';
import { MAX_DESCRIPTORS, MAX_INLINE_UNIFORM_BYTES } from '../device/limits.ts';
import { createObject, destroyObject, VulkanObject } from '../object.ts';

const BINDING_ALIGNMENT = 16;
const LATE_UPDATES =
  VkDescriptorBinding.UPDATE_AFTER_BIND | VkDescriptorBinding.UPDATE_UNUSED_WHILE_PENDING;

export interface SetBinding {
  readonly number: number;
  readonly type: VkDescriptorType;
  /** Descriptors, or bytes of an inline uniform block. */
  readonly count: number;
  /** Bytes from the start of the set. */
  readonly offset: number;
  /** Bytes from one element to the next. */
  readonly stride: number;
  /** The index of its first dynamic offset within the set, or -1. */
  readonly dynamicIndex: number;
  readonly updatesAfterBind: boolean;
  /** Handles; empty unless the samplers are immutable. */
  readonly immutableSamplers: readonly number[];
}

/** The bytes that one element of a binding takes. */
export function elementSize(type: VkDescriptorType): number {
  return type === VkDescriptorType.INLINE_UNIFORM_BLOCK ? 1 : DescriptorLayout.size;
}

function isDynamic(type: VkDescriptorType): boolean {
  const { UNIFORM_BUFFER_DYNAMIC, STORAGE_BUFFER_DYNAMIC } = VkDescriptorType;
  return type === UNIFORM_BUFFER_DYNAMIC || type === STORAGE_BUFFER_DYNAMIC;
}

function immutableSamplersOf(binding: VkDescriptorSetLayoutBinding): number[] {
  const { SAMPLER, COMBINED_IMAGE_SAMPLER } = VkDescriptorType;
  const type = binding.descriptorType;
  return type === SAMPLER || type === COMBINED_IMAGE_SAMPLER ? binding.pImmutableSamplers : [];
}

export class DescriptorSetLayout extends VulkanObject {
  /** By rising number, which is also their order in memory. */
  readonly bindings: SetBinding[] = [];
  /** The last binding, if each set chooses its count. */
  readonly variableBinding: SetBinding | undefined = undefined;
  readonly dynamicCount: number = 0;
  /** Bytes, with the variable binding at its largest. */
  readonly size: number = 0;
  private readonly positions = new Map<number, number>();

  constructor(info: VkDescriptorSetLayoutCreateInfo) {
    super();
    const allFlags = info.next(VkDescriptorSetLayoutBindingFlagsCreateInfo)?.pBindingFlags;
    const inBuffer = (info.flags & VkDescriptorSetLayoutCreate.DESCRIPTOR_BUFFER_EXT) !== 0;
    const sorted = info.pBindings
      .map((source, index) => ({ source, flags: allFlags?.[index] ?? 0 }))
      .sort((a, b) => a.source.binding - b.source.binding);
    for (const { source, flags } of sorted) {
      const type = source.descriptorType;
      const binding: SetBinding = {
        number: source.binding,
        type,
        count: source.descriptorCount,
        offset: Math.ceil(this.size / BINDING_ALIGNMENT) * BINDING_ALIGNMENT,
        stride: elementSize(type),
        dynamicIndex: isDynamic(type) ? this.dynamicCount : -1,
        updatesAfterBind: inBuffer || (flags & LATE_UPDATES) !== 0,
        immutableSamplers: immutableSamplersOf(source),
      };
      this.positions.set(binding.number, this.bindings.push(binding) - 1);
      this.size = binding.offset + binding.count * binding.stride;
      if (isDynamic(type)) this.dynamicCount += binding.count;
      if (flags & VkDescriptorBinding.VARIABLE_DESCRIPTOR_COUNT) {
        this.variableBinding = binding;
      }
    }
  }

  /** The index in `bindings` of the binding with this number, or -1. */
  positionOf(number: number): number {
    return this.positions.get(number) ?? -1;
  }
}

const isInline = (binding: SetBinding): boolean =>
  binding.type === VkDescriptorType.INLINE_UNIFORM_BLOCK;

/** The most elements that `binding` could have, beside the layout's other bindings. */
function roomFor(layout: DescriptorSetLayout, binding: SetBinding): number {
  if (isInline(binding)) return MAX_INLINE_UNIFORM_BYTES;
  return Math.max(0, MAX_DESCRIPTORS - descriptorCount(layout) + binding.count);
}

function descriptorCount({ bindings }: DescriptorSetLayout): number {
  return bindings.reduce((sum, binding) => sum + (isInline(binding) ? 1 : binding.count), 0);
}

export const setLayoutCommands = {
  vkCreateDescriptorSetLayout(_device, pCreateInfo, pAllocator, pSetLayout) {
    createObject(pAllocator, pSetLayout, () => new DescriptorSetLayout(pCreateInfo));
  },

  vkDestroyDescriptorSetLayout(_device, descriptorSetLayout) {
    destroyObject(DescriptorSetLayout, descriptorSetLayout);
  },

  vkGetDescriptorSetLayoutSupport(_device, pCreateInfo, pSupport) {
    const layout = new DescriptorSetLayout(pCreateInfo);
    const { bindings, variableBinding } = layout;
    pSupport.supported =
      descriptorCount(layout) <= MAX_DESCRIPTORS &&
      bindings.filter(isInline).every(({ count }) => count <= MAX_INLINE_UNIFORM_BYTES);
    pSupport.next(VkDescriptorSetVariableDescriptorCountLayoutSupport)?.assign({
      maxVariableDescriptorCount: variableBinding ? roomFor(layout, variableBinding) : 0,
    });
  },
} satisfies Commands;
