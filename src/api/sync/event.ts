import type { Commands, RecordedCommands } from '../../abi/generated/commands.ts';
import { VkResult } from '../../abi/generated/vulkan.ts';
import { Device } from '../device/device.ts';
import { createObject, destroyObject, lookup } from '../object.ts';
import type { Recorder } from '../recorder.ts';
import { SyncWord } from './sync-word.ts';

class Event extends SyncWord {}

export const eventCommands = {
  vkCreateEvent(device, _info, pAllocator, pEvent) {
    createObject(pAllocator, pEvent, () => new Event(lookup(Device, device), 0n));
  },

  vkDestroyEvent(_device, event) {
    destroyObject(Event, event);
  },

  vkGetEventStatus(_device, event) {
    const { value, device } = lookup(Event, event);
    device.checkAlive();
    return value ? VkResult.EVENT_SET : VkResult.EVENT_RESET;
  },

  vkSetEvent(_device, event) {
    lookup(Event, event).store(1n);
  },

  vkResetEvent(_device, event) {
    lookup(Event, event).store(0n);
  },
} satisfies Commands;

/**
 * A queue finishes each job before it starts the next, and memory is coherent. So stages, accesses
 * and layouts need nothing, and a barrier only has to turn the gathered draws into jobs.
 */
function barrier({ graphics, encoder, device }: Recorder): void {
  graphics.flush();
  if (device.blockViews.exist) encoder.callback(device.blockViews.callback);
}

function setEvent(recorder: Recorder, event: number): void {
  barrier(recorder);
  recorder.encoder.signal(lookup(Event, event).address, 1);
}

function resetEvent(recorder: Recorder, event: number): void {
  barrier(recorder);
  recorder.encoder.signal(lookup(Event, event).address, 0);
}

function waitEvents(recorder: Recorder, _count: number, events: number[]): void {
  barrier(recorder);
  for (const event of events) recorder.encoder.wait(lookup(Event, event).address, 1);
}

export const recordedSyncCommands = {
  vkCmdPipelineBarrier: barrier,
  vkCmdPipelineBarrier2: barrier,
  vkCmdSetEvent: setEvent,
  vkCmdSetEvent2: setEvent,
  vkCmdResetEvent: resetEvent,
  vkCmdResetEvent2: resetEvent,
  vkCmdWaitEvents: waitEvents,
  vkCmdWaitEvents2: waitEvents,
} satisfies RecordedCommands<Recorder>;
