import { VulkanError } from '../../abi/error.ts';
import type { Commands } from '../../abi/generated/commands.ts';
import {
  deviceExtensionRevisions,
  MAX_MEMORY_HEAPS,
  VkExtensionProperties,
  VkMemoryHeapFlags,
  VkPhysicalDeviceMemoryBudgetPropertiesEXT,
  type VkPhysicalDeviceMemoryProperties,
  VkQueueFamilyGlobalPriorityProperties,
  VkQueueFamilyProperties,
  VkQueueFamilyProperties2,
  VkResult,
} from '../../abi/generated/vulkan.ts';
import { readU32, writeU32 } from '../../abi/memory.ts';
import { describeExternalMemory } from '../memory/external.ts';
import { type Heap, MEMORY_TYPE_PROPERTIES } from '../memory/heap.ts';
import { enumerate, enumerateStructs, lookup } from '../object.ts';
import type { ExtensionName } from './capabilities/entries.ts';
import { DEVICE_EXTENSIONS } from './capabilities/extensions.ts';
import { reportFeatureChain, reportFeatures } from './features.ts';
import { fixedAnswer } from './fixed-answer.ts';
import { PhysicalDevice } from './physical-device.ts';
import { reportProperties, reportPropertyChain } from './properties.ts';
import { GLOBAL_PRIORITIES, QUEUE_FAMILIES } from './queue.ts';

type QueueFamily = (typeof QUEUE_FAMILIES)[number];

function describeFamily(view: VkQueueFamilyProperties, family: QueueFamily): void {
  const minImageTransferGranularity = { width: 1, height: 1, depth: 1 };
  view.assign({ ...family, timestampValidBits: 64, minImageTransferGranularity });
}

function describeFamilyChain(view: VkQueueFamilyProperties2, family: QueueFamily): void {
  describeFamily(view.queueFamilyProperties, family);
  view
    .next(VkQueueFamilyGlobalPriorityProperties)
    ?.assign({ priorityCount: GLOBAL_PRIORITIES.length, priorities: GLOBAL_PRIORITIES });
}

function describeMemory(view: VkPhysicalDeviceMemoryProperties, heap: Heap): void {
  view.assign({
    memoryTypeCount: 1,
    memoryTypes: [{ propertyFlags: MEMORY_TYPE_PROPERTIES, heapIndex: 0 }],
    memoryHeapCount: 1,
    memoryHeaps: [{ size: heap.size, flags: VkMemoryHeapFlags.DEVICE_LOCAL }],
  });
}

/** A value for the one heap, then zeros. */
function perHeap(value: number): number[] {
  return Array.from({ length: MAX_MEMORY_HEAPS }, (_, index) => (index === 0 ? value : 0));
}

const EXTENSION_BYTES = VkExtensionProperties.size;
const EXTENSION_NAMES = Object.keys(DEVICE_EXTENSIONS) as ExtensionName[];

function describeExtension(address: number, name: ExtensionName): void {
  const specVersion = deviceExtensionRevisions[name];
  new VkExtensionProperties(address).assign({ extensionName: name, specVersion });
}

const writeAllExtensions = fixedAnswer(EXTENSION_NAMES.length * EXTENSION_BYTES, (address) =>
  EXTENSION_NAMES.forEach((name, at) => describeExtension(address + at * EXTENSION_BYTES, name)),
);

export const physicalDeviceCommands = {
  vkGetPhysicalDeviceFeatures(_physicalDevice, pFeatures) {
    reportFeatures(pFeatures);
  },

  vkGetPhysicalDeviceFeatures2(_physicalDevice, pFeatures) {
    reportFeatureChain(pFeatures);
  },

  vkGetPhysicalDeviceProperties(_physicalDevice, pProperties) {
    reportProperties(pProperties);
  },

  vkGetPhysicalDeviceProperties2(physicalDevice, pProperties) {
    reportPropertyChain(lookup(PhysicalDevice, physicalDevice), pProperties);
  },

  vkGetPhysicalDeviceQueueFamilyProperties(_physicalDevice, pCount, pFamilies) {
    enumerateStructs(QUEUE_FAMILIES, pCount, pFamilies, VkQueueFamilyProperties, describeFamily);
  },

  vkGetPhysicalDeviceQueueFamilyProperties2(_physicalDevice, pCount, pFamilies) {
    enumerateStructs(
      QUEUE_FAMILIES,
      pCount,
      pFamilies,
      VkQueueFamilyProperties2,
      describeFamilyChain,
    );
  },

  vkGetPhysicalDeviceMemoryProperties(physicalDevice, pMemoryProperties) {
    describeMemory(pMemoryProperties, lookup(PhysicalDevice, physicalDevice).heap);
  },

  vkGetPhysicalDeviceMemoryProperties2(physicalDevice, pMemoryProperties) {
    const { heap } = lookup(PhysicalDevice, physicalDevice);
    describeMemory(pMemoryProperties.memoryProperties, heap);
    pMemoryProperties
      .next(VkPhysicalDeviceMemoryBudgetPropertiesEXT)
      ?.assign({ heapBudget: perHeap(heap.budget), heapUsage: perHeap(heap.usage) });
  },

  vkEnumerateDeviceExtensionProperties(_physicalDevice, pLayerName, pCount, pProperties) {
    if (pLayerName) {
      throw new VulkanError(VkResult.ERROR_LAYER_NOT_PRESENT, `there is no layer ${pLayerName}`);
    }
    const count = EXTENSION_NAMES.length;
    if (pProperties === 0 || readU32(pCount) < count) {
      return enumerate(EXTENSION_NAMES, pCount, pProperties, EXTENSION_BYTES, describeExtension);
    }
    writeU32(pCount, count);
    writeAllExtensions(pProperties);
  },

  vkEnumerateDeviceLayerProperties(_physicalDevice, pPropertyCount) {
    writeU32(pPropertyCount, 0);
  },

  vkGetPhysicalDeviceToolProperties(_physicalDevice, pToolCount) {
    writeU32(pToolCount, 0);
  },

  vkGetPhysicalDeviceExternalBufferProperties(_physicalDevice, { flags, handleType }, pProperties) {
    describeExternalMemory(pProperties.externalMemoryProperties, flags === 0 ? handleType : 0);
  },

  vkGetPhysicalDeviceExternalFenceProperties(_physicalDevice, _info, pProperties) {
    pProperties.assign({
      exportFromImportedHandleTypes: 0,
      compatibleHandleTypes: 0,
      externalFenceFeatures: 0,
    });
  },

  vkGetPhysicalDeviceExternalSemaphoreProperties(_physicalDevice, _info, pProperties) {
    pProperties.assign({
      exportFromImportedHandleTypes: 0,
      compatibleHandleTypes: 0,
      externalSemaphoreFeatures: 0,
    });
  },
} satisfies Commands;
