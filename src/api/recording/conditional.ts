import type { RecordedCommands } from '../../abi/generated/commands.ts';
import { VkConditionalRenderingEXT } from '../../abi/generated/vulkan.ts';
import { Buffer } from '../memory/buffer.ts';
import { lookup } from '../object.ts';
import type { Recorder } from '../recorder.ts';

export const conditionalCommands = {
  vkCmdBeginConditionalRenderingEXT({ graphics }, { buffer, offset, flags }) {
    graphics.draws.condition = {
      address: lookup(Buffer, buffer).address + offset,
      inverted: (flags & VkConditionalRenderingEXT.INVERTED_EXT) !== 0,
    };
  },

  vkCmdEndConditionalRenderingEXT({ graphics }) {
    graphics.draws.condition = null;
  },
} satisfies RecordedCommands<Recorder>;
