import type { RecordedCommands } from '../../abi/generated/commands.ts';
import { VkFormat, type VkImageSubresourceRange } from '../../abi/generated/vulkan.ts';
import { readU32 } from '../../abi/memory.ts';
import { packClearValue } from '../../kernels/format/clear-value.ts';
import { encodeClear } from '../../queue/transfer/jobs.ts';
import { Image } from '../images/image.ts';
import { lookup } from '../object.ts';
import type { Recorder } from '../recorder.ts';
import { forEachLevel } from './regions.ts';

/** `valueFor` gives the raw words of the clear value for a plane's format. */
function clear(
  { encoder }: Recorder,
  handle: number,
  ranges: readonly VkImageSubresourceRange[],
  valueFor: (format: VkFormat) => number[],
): void {
  const image = lookup(Image, handle);
  for (const range of ranges) {
    forEachLevel(image, range, ({ surface }) => {
      encodeClear(encoder, surface, packClearValue(surface.format, valueFor(surface.format)));
    });
  }
}

export const clearCommands = {
  vkCmdClearColorImage(recorder, image, _layout, pColor, _count, pRanges) {
    clear(recorder, image, pRanges, () => pColor!.uint32);
  },

  vkCmdClearDepthStencilImage(recorder, image, _layout, { address, stencil }, _count, pRanges) {
    clear(recorder, image, pRanges, (format) => [
      format === VkFormat.S8_UINT ? stencil : readU32(address),
    ]);
  },
} satisfies RecordedCommands<Recorder>;
