import * as vk from '../abi/generated/client.ts';
import { VkBufferUsage } from '../abi/generated/vulkan.ts';
import { bytesAt } from '../abi/memory.ts';
import type { Gpu } from './gpu.ts';

const EVERY_USAGE =
  VkBufferUsage.TRANSFER_SRC |
  VkBufferUsage.TRANSFER_DST |
  VkBufferUsage.UNIFORM_TEXEL_BUFFER |
  VkBufferUsage.STORAGE_TEXEL_BUFFER |
  VkBufferUsage.UNIFORM_BUFFER |
  VkBufferUsage.STORAGE_BUFFER |
  VkBufferUsage.INDEX_BUFFER |
  VkBufferUsage.VERTEX_BUFFER |
  VkBufferUsage.INDIRECT_BUFFER;

export const bytesOf = (view: ArrayBufferView): Uint8Array =>
  new Uint8Array(view.buffer, view.byteOffset, view.byteLength);

/** A buffer that is good for any use and stays mapped. */
export class GpuBuffer {
  readonly handle: number;
  readonly size: number;
  /** The live contents, valid until the buffer is destroyed. */
  readonly bytes: Uint8Array;

  /** Takes the contents, or the size of a zeroed buffer. */
  constructor(
    private readonly gpu: Gpu,
    contents: ArrayBufferView | number,
    extensionUsage = 0,
  ) {
    this.size = typeof contents === 'number' ? contents : contents.byteLength;
    const usage =
      EVERY_USAGE |
      extensionUsage |
      (gpu.hasDeviceAddresses ? VkBufferUsage.SHADER_DEVICE_ADDRESS : 0);
    this.handle = gpu.own(
      vk.createBuffer(gpu.device, { size: this.size, usage }),
      vk.destroyBuffer,
    );

    const needs = vk.getBufferMemoryRequirements(gpu.device, this.handle);
    const { memory, offset, address } = gpu.allocate(needs);
    vk.bindBufferMemory(gpu.device, this.handle, memory, offset);
    this.bytes = bytesAt(address, this.size);
    if (typeof contents === 'number') this.bytes.fill(0);
    else this.bytes.set(bytesOf(contents));
  }

  /** A copy of the contents, as in `buffer.read(Float32Array)`. */
  read<T>(Type: new (buffer: ArrayBuffer) => T): T {
    return new Type(this.bytes.slice().buffer);
  }

  get deviceAddress(): number {
    return vk.getBufferDeviceAddress(this.gpu.device, { buffer: this.handle });
  }
}
