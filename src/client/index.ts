// A typed Vulkan client for Node, which reaches any driver through the system's loader.

/**
 * Every command, without its `vk`. Structs are plain objects, counts follow from arrays, outputs
 * are returned, and error codes are thrown: `vk.createFence(device, {})` gives the handle.
 */
export * as vk from '../abi/generated/client.ts';
export { GpuBuffer } from './buffer.ts';
export { CommandError, lastResult, struct } from './calls.ts';
export * from './descriptors.ts';
export * from './gpu.ts';
export * from './graphics.ts';
export * from './image.ts';
export * from './picture.ts';
export * from './pipeline.ts';
export * from './rendering.ts';
