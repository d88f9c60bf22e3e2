// The commands of VK_EXT_debug_utils and VK_EXT_debug_report.
import type { Commands, RecordedCommands } from '../../abi/generated/commands.ts';
import type { VkAllocationCallbacks } from '../../abi/generated/vulkan.ts';
import { trace } from '../../abi/trace.ts';
import { DispatchableObject, createObject, findObject, lookup, lookupOptional } from '../object.ts';
import type { Recorder } from '../recorder.ts';
import { Instance } from './instance.ts';
import { DebugReportCallback, DebugUtilsMessenger, Messenger } from './messengers.ts';

// The list is replaced, never changed: another thread may be in one of its callbacks.
function addMessenger(
  handle: number,
  pAllocator: VkAllocationCallbacks | null,
  pMessenger: number,
  construct: () => Messenger,
): void {
  const instance = lookup(Instance, handle);
  const messenger = createObject(pAllocator, pMessenger, construct);
  instance.messengers = [...instance.messengers, messenger];
}

function removeMessenger(handle: number, messengerHandle: number): void {
  const instance = lookup(Instance, handle);
  const messenger = lookupOptional(Messenger, messengerHandle);
  instance.messengers = instance.messengers.filter((other) => other !== messenger);
  messenger?.destroy();
}

export const debugCommands = {
  vkCreateDebugUtilsMessengerEXT(instance, pCreateInfo, pAllocator, pMessenger) {
    addMessenger(instance, pAllocator, pMessenger, () => new DebugUtilsMessenger(pCreateInfo));
  },

  vkCreateDebugReportCallbackEXT(instance, pCreateInfo, pAllocator, pCallback) {
    addMessenger(instance, pAllocator, pCallback, () => new DebugReportCallback(pCreateInfo));
  },

  vkDestroyDebugUtilsMessengerEXT: removeMessenger,
  vkDestroyDebugReportCallbackEXT: removeMessenger,

  vkSubmitDebugUtilsMessageEXT(instance, severity, types, pCallbackData) {
    for (const messenger of lookup(Instance, instance).messengers) {
      if (messenger instanceof DebugUtilsMessenger) messenger.send(severity, types, pCallbackData);
    }
  },

  vkDebugReportMessageEXT(instance, flags, objectType, object, location, code, prefix, text) {
    const report = { flags, objectType, object, location, code, prefix, text };
    for (const messenger of lookup(Instance, instance).messengers) {
      if (messenger instanceof DebugReportCallback) messenger.send(report);
    }
  },

  vkSetDebugUtilsObjectNameEXT(_device, { objectHandle, pObjectName }) {
    // Loaders pass on some handles of their own, such as an instance's or a messenger's.
    const object = findObject(objectHandle);
    if (object) object.debugName = pObjectName;
  },

  // Tags are data for layers.
  vkSetDebugUtilsObjectTagEXT() {},

  vkQueueBeginDebugUtilsLabelEXT(queue, pLabelInfo) {
    lookup(DispatchableObject, queue).labels.push(pLabelInfo.pLabelName);
  },

  vkQueueEndDebugUtilsLabelEXT(queue) {
    lookup(DispatchableObject, queue).labels.pop();
  },

  // Messages carry the regions that are open, and an inserted label opens none.
  vkQueueInsertDebugUtilsLabelEXT() {},
} satisfies Commands;

/** With no name, it ends the innermost region. */
function markLabel({ encoder }: Recorder, name?: string): void {
  if (trace) encoder.labelMarks.push({ job: encoder.jobCount, name });
}

export const recordedDebugCommands = {
  vkCmdBeginDebugUtilsLabelEXT(recorder, { pLabelName }) {
    recorder.labels.push(pLabelName);
    markLabel(recorder, pLabelName);
  },

  vkCmdEndDebugUtilsLabelEXT(recorder) {
    recorder.labels.pop();
    markLabel(recorder);
  },

  vkCmdInsertDebugUtilsLabelEXT(recorder, { pLabelName }) {
    markLabel(recorder, pLabelName);
    markLabel(recorder);
  },
} satisfies RecordedCommands<Recorder>;
