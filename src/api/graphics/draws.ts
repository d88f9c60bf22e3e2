import type { RecordedCommands } from '../../abi/generated/commands.ts';
import { VkIndexType, WHOLE_SIZE } from '../../abi/generated/vulkan.ts';
import { readI32, writeI32, writeU64 } from '../../abi/memory.ts';
import { DrawLayout } from '../../kernels/graphics/layouts.ts';
import { writeRecord } from '../../kernels/records.ts';
import type { BufferRange } from '../../queue/graphics/draw-encoder.ts';
import { Buffer } from '../memory/buffer.ts';
import { lookup, lookupOptional } from '../object.ts';
import type { Recorder } from '../recorder.ts';
import { replaced } from './state-values.ts';

const COMMAND = DrawLayout.offset.command;
const INDEXED_COMMAND_BYTES = 20;
const NO_BUFFER = { address: 0, size: 0 };

const INDEX_BYTES: Partial<Record<VkIndexType, number>> = {
  [VkIndexType.UINT8]: 1,
  [VkIndexType.UINT16]: 2,
  [VkIndexType.UINT32]: 4,
};

export function bufferRange(handle: number, offset: number, size = WHOLE_SIZE): BufferRange {
  const buffer = lookupOptional(Buffer, handle);
  return buffer
    ? { address: buffer.address + offset, size: buffer.rangeSize(offset, size) }
    : NO_BUFFER;
}

function bindVertexBuffers(
  { graphics: { draws } }: Recorder,
  first: number,
  _count: number,
  buffers: number[],
  offsets: number[],
  sizes: number[] = [],
  strides: number[] = [],
): void {
  buffers.forEach((buffer, index) => {
    draws.bindVertexBuffer(first + index, bufferRange(buffer, offsets[index], sizes[index]));
  });
  if (strides.length > 0) draws.setValue('strides', replaced(draws.values.strides, first, strides));
}

function bindIndexBuffer(
  { graphics }: Recorder,
  buffer: number,
  offset: number,
  size: number,
  type: VkIndexType,
): void {
  const range = bufferRange(buffer, offset, size);
  graphics.draws.indexBuffer = {
    address: range.address,
    size: range.size,
    indexBytes: INDEX_BYTES[type] ?? 4,
  };
}

function drawIndirect(indexed: boolean) {
  return (
    { graphics }: Recorder,
    buffer: number,
    offset: number,
    commandCount: number,
    commandStride: number,
  ): number => {
    const commands = lookup(Buffer, buffer).address + offset;
    return writeRecord(DrawLayout, graphics.addDraw(indexed), {
      commands,
      commandCount,
      commandStride,
    });
  };
}

function drawIndirectCount(indexed: boolean) {
  return (
    recorder: Recorder,
    buffer: number,
    offset: number,
    countBuffer: number,
    countOffset: number,
    most: number,
    stride: number,
  ): void => {
    const countAddress = lookup(Buffer, countBuffer).address + countOffset;
    const draw = drawIndirect(indexed)(recorder, buffer, offset, most, stride);
    writeU64(draw + DrawLayout.offset.countAddress, countAddress);
  };
}

/** Several direct draws are one indirect draw from memory of our own. */
function drawMany(
  { graphics, encoder }: Recorder,
  indexed: boolean,
  list: readonly number[][],
): void {
  const commands = encoder.allocate(list.length * INDEXED_COMMAND_BYTES);
  list.forEach((words, index) => {
    words.forEach((word, at) => writeI32(commands + index * INDEXED_COMMAND_BYTES + at * 4, word));
  });
  const fields = { commands, commandCount: list.length, commandStride: INDEXED_COMMAND_BYTES };
  writeRecord(DrawLayout, graphics.addDraw(indexed), fields);
}

export const drawCommands = {
  vkCmdBindVertexBuffers: bindVertexBuffers,
  vkCmdBindVertexBuffers2: bindVertexBuffers,
  vkCmdBindIndexBuffer: (recorder, buffer, offset, type) =>
    bindIndexBuffer(recorder, buffer, offset, WHOLE_SIZE, type),
  vkCmdBindIndexBuffer2: bindIndexBuffer,

  vkCmdDraw({ graphics }, vertexCount, instanceCount, firstVertex, firstInstance) {
    graphics.addDraw(false);
    const { draw } = graphics.pass;
    draw.setWord(COMMAND, vertexCount);
    draw.setWord(COMMAND + 4, instanceCount);
    draw.setWord(COMMAND + 8, firstVertex);
    draw.setWord(COMMAND + 12, firstInstance);
  },

  vkCmdDrawIndexed(
    { graphics },
    indexCount,
    instanceCount,
    firstIndex,
    vertexOffset,
    firstInstance,
  ) {
    graphics.addDraw(true);
    const { draw } = graphics.pass;
    draw.setWord(COMMAND, indexCount);
    draw.setWord(COMMAND + 4, instanceCount);
    draw.setWord(COMMAND + 8, firstIndex);
    draw.setWord(COMMAND + 12, vertexOffset);
    draw.setWord(COMMAND + 16, firstInstance);
  },

  vkCmdDrawIndirect: drawIndirect(false),
  vkCmdDrawIndexedIndirect: drawIndirect(true),
  vkCmdDrawIndirectCount: drawIndirectCount(false),
  vkCmdDrawIndexedIndirectCount: drawIndirectCount(true),

  vkCmdDrawMultiEXT(recorder, _count, draws, instances, firstInstance) {
    const list = draws.map((draw) => [
      draw.vertexCount,
      instances,
      draw.firstVertex,
      firstInstance,
    ]);
    drawMany(recorder, false, list);
  },

  vkCmdDrawMultiIndexedEXT(
    recorder,
    _count,
    draws,
    instances,
    firstInstance,
    _stride,
    pVertexOffset,
  ) {
    const list = draws.map((draw) => {
      const vertexOffset = pVertexOffset ? readI32(pVertexOffset) : draw.vertexOffset;
      return [draw.indexCount, instances, draw.firstIndex, vertexOffset, firstInstance];
    });
    drawMany(recorder, true, list);
  },
} satisfies RecordedCommands<Recorder>;
