import { VulkanError } from '../../abi/error.ts';
import type { Commands } from '../../abi/generated/commands.ts';
import {
  type VkDeviceCreateInfo,
  type VkDeviceQueueCreateInfo,
  VkDeviceQueueGlobalPriorityCreateInfo,
  VkQueueGlobalPriority,
  VkResult,
  VkSystemAllocationScope,
} from '../../abi/generated/vulkan.ts';
import { writeU64 } from '../../abi/memory.ts';
import { createObject, destroyObject, lookup } from '../object.ts';
import { DEVICE_EXTENSIONS } from './capabilities/extensions.ts';
import { Device } from './device.ts';
import { requestedFeatures } from './features.ts';
import { PhysicalDevice } from './physical-device.ts';
import { GLOBAL_PRIORITIES, QUEUE_FAMILIES, type QueueRequest } from './queue.ts';

function requestedExtensions({ ppEnabledExtensionNames: names }: VkDeviceCreateInfo): Set<string> {
  const missing = names.filter((name) => !Object.hasOwn(DEVICE_EXTENSIONS, name));
  if (missing.length > 0) {
    const message = `these extensions are not supported: ${missing.join(', ')}`;
    throw new VulkanError(VkResult.ERROR_EXTENSION_NOT_PRESENT, message);
  }
  return new Set(names);
}

function checkPriority(info: VkDeviceQueueCreateInfo, features: ReadonlySet<string>): void {
  const priority = info.next(VkDeviceQueueGlobalPriorityCreateInfo)?.globalPriority;
  if (priority === undefined || GLOBAL_PRIORITIES.includes(priority)) return;
  const message = `no queue has the global priority ${VkQueueGlobalPriority[priority]}`;
  if (features.has('globalPriorityQuery')) {
    throw new VulkanError(VkResult.ERROR_INITIALIZATION_FAILED, message);
  }
  if (priority > VkQueueGlobalPriority.MEDIUM) {
    throw new VulkanError(VkResult.ERROR_NOT_PERMITTED, message);
  }
}

function requestedQueues(info: VkDeviceQueueCreateInfo): QueueRequest[] {
  const { queueFamilyIndex: family, queueCount } = info;
  const available = QUEUE_FAMILIES[family]?.queueCount ?? 0;
  if (queueCount > available) {
    const message = `queue family ${family} has ${available} queues, not ${queueCount}`;
    throw new VulkanError(VkResult.ERROR_INITIALIZATION_FAILED, message);
  }
  return Array.from({ length: queueCount }, (_, index) => ({ family, index }));
}

function createDevice(physicalDevice: PhysicalDevice, info: VkDeviceCreateInfo): Device {
  const extensions = requestedExtensions(info);
  const features = requestedFeatures(info);
  for (const queueInfo of info.pQueueCreateInfos) checkPriority(queueInfo, features);
  const queues = info.pQueueCreateInfos.flatMap(requestedQueues);
  return new Device(physicalDevice, extensions, features, queues);
}

/** Null if the device was created without it. */
function queueHandle(device: number, family: number, index: number): number {
  const { queues } = lookup(Device, device);
  return queues.find((queue) => queue.family === family && queue.index === index)?.handle ?? 0;
}

export const deviceCommands = {
  vkCreateDevice(physicalDevice, pCreateInfo, pAllocator, pDevice) {
    const construct = (): Device =>
      createDevice(lookup(PhysicalDevice, physicalDevice), pCreateInfo);
    createObject(pAllocator, pDevice, construct, VkSystemAllocationScope.DEVICE);
  },

  vkDestroyDevice(device) {
    destroyObject(Device, device);
  },

  vkGetDeviceQueue(device, queueFamilyIndex, queueIndex, pQueue) {
    writeU64(pQueue, queueHandle(device, queueFamilyIndex, queueIndex));
  },

  vkGetDeviceQueue2(device, { flags, queueFamilyIndex, queueIndex }, pQueue) {
    // Flags ask for a protected queue, and there is none.
    writeU64(pQueue, flags ? 0 : queueHandle(device, queueFamilyIndex, queueIndex));
  },
} satisfies Commands;
