import { CommandStream } from '../../abi/command-stream.ts';
import { VulkanError } from '../../abi/error.ts';
import type { Commands, RecordedCommands } from '../../abi/generated/commands.ts';
import { VkCommandBufferReset, VkResult } from '../../abi/generated/vulkan.ts';
import { Encoder } from '../../queue/encoder.ts';
import type { DescriptorStorage } from '../descriptors/set.ts';
import type { Device } from '../device/device.ts';
import { DispatchableObject, lookup } from '../object.ts';
import { Recorder } from '../recorder.ts';

/**
 * C copies commands into the stream. A primary buffer turns them into jobs when it ends. A
 * secondary one keeps them, and they are replayed as part of each primary that executes it.
 */
export class CommandBuffer extends DispatchableObject {
  readonly stream = new CommandStream<Recorder>(this.handle);
  readonly encoder = new Encoder();
  /** The latest push descriptors, by bind point. */
  readonly pushedSets = new Map<number, DescriptorStorage>();
  private executable = false;

  constructor(
    readonly device: Device,
    private readonly primary: boolean,
  ) {
    super();
    this.parent = device;
  }

  /** `release` gives the memory back too. */
  reset(release: boolean): void {
    this.executable = false;
    this.labels = [];
    this.pushedSets.clear();
    this.stream.reset(release);
    this.encoder.reset(release);
  }

  end(): void {
    if (this.primary) this.stream.replay(new Recorder(this.device, this.encoder, this.labels));
    this.executable = true;
  }

  /** The jobs of a primary buffer. */
  work(): Encoder {
    this.checkExecutable(true);
    return this.encoder;
  }

  /** Adds a secondary buffer's commands to a primary's. */
  replayInto(recorder: Recorder): void {
    this.checkExecutable(false);
    this.stream.replay(recorder);
  }

  private checkExecutable(primary: boolean): void {
    if (this.executable && this.primary === primary) return;
    const reason = this.executable
      ? `is not a ${primary ? 'primary' : 'secondary'} command buffer`
      : 'has not been recorded and ended';
    throw new VulkanError(VkResult.ERROR_UNKNOWN, `${this} ${reason}`);
  }

  protected override release(): void {
    this.reset(true);
  }
}

export const commandBufferCommands = {
  vkBeginCommandBuffer(commandBuffer) {
    lookup(CommandBuffer, commandBuffer).reset(false);
  },

  vkEndCommandBuffer(commandBuffer) {
    lookup(CommandBuffer, commandBuffer).end();
  },

  vkResetCommandBuffer(commandBuffer, flags) {
    const release = (flags & VkCommandBufferReset.RELEASE_RESOURCES) !== 0;
    lookup(CommandBuffer, commandBuffer).reset(release);
  },
} satisfies Commands;

export const recordedCommandBufferCommands = {
  vkCmdExecuteCommands(recorder, _count, pCommandBuffers) {
    for (const handle of pCommandBuffers) lookup(CommandBuffer, handle).replayInto(recorder);
  },

  // A device group has one device, so the only valid mask is the one in force.
  vkCmdSetDeviceMask() {},
} satisfies RecordedCommands<Recorder>;
