import type { RecordedCommands } from '../../abi/generated/commands.ts';
import { FeedbackLayout, DrawLayout } from '../../kernels/graphics/layouts.ts';
import { MAX_FEEDBACK_BYTES } from '../../kernels/graphics/limits.ts';
import { writeRecord } from '../../kernels/records.ts';
import { copyCounter } from '../../queue/graphics/feedback.ts';
import type { Recorder } from '../recorder.ts';
import { bufferRange } from './draws.ts';

const offsetOf = (record: number, buffer: number): number =>
  record + FeedbackLayout.offset.offsets + buffer * 4;

/** The address of each buffer's counter, or zero. */
function countersOf(
  first: number,
  buffers: number[],
  offsets: number[],
): [buffer: number, address: number][] {
  return buffers.map((handle, index) => [
    first + index,
    bufferRange(handle, offsets[index] ?? 0).address,
  ]);
}

export const transformFeedbackCommands = {
  vkCmdBindTransformFeedbackBuffersEXT({ graphics }, first, _count, buffers, offsets, sizes) {
    buffers.forEach((buffer, index) => {
      graphics.feedbackBuffers[first + index] = bufferRange(buffer, offsets[index], sizes[index]);
    });
  },

  vkCmdBeginTransformFeedbackEXT({ graphics, encoder }, first, _count, buffers, offsets) {
    const record = encoder.record(FeedbackLayout, {
      addresses: graphics.feedbackBuffers.map(({ address }) => address),
      sizes: graphics.feedbackBuffers.map(({ size }) => Math.min(size, MAX_FEEDBACK_BYTES)),
    });
    const counters = new Map(countersOf(first, buffers, offsets));
    // The recording may run again, so offsets without a counter are reset by a job too.
    const zero = encoder.allocate(4);
    graphics.feedbackBuffers.forEach((_, buffer) => {
      copyCounter(encoder, offsetOf(record, buffer), counters.get(buffer) || zero);
    });
    graphics.draws.feedback = record;
  },

  vkCmdEndTransformFeedbackEXT({ graphics, encoder }, first, _count, buffers, offsets) {
    const record = graphics.draws.feedback;
    graphics.draws.feedback = 0;
    const counters = countersOf(first, buffers, offsets).filter(([, address]) => address && record);
    if (counters.length > 0) graphics.flush();
    for (const [buffer, address] of counters)
      copyCounter(encoder, address, offsetOf(record, buffer));
  },

  vkCmdDrawIndirectByteCountEXT(
    { graphics, encoder },
    instances,
    firstInstance,
    buffer,
    offset,
    counterOffset,
    stride,
  ) {
    const draw = writeRecord(DrawLayout, graphics.addDraw(false), {
      command: [0, instances, 0, firstInstance],
    });
    const counter = bufferRange(buffer, offset).address;
    copyCounter(
      encoder,
      draw + DrawLayout.offset.command,
      counter,
      counterOffset,
      Math.max(stride, 1),
    );
  },
} satisfies RecordedCommands<Recorder>;
