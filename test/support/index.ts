// All that a test of the running driver needs.
export * from '../../src/abi/generated/vulkan.ts';
export * from '../../src/client/index.ts';
export * from './compare.ts';
export * from './compute.ts';
export * from './draw.ts';
export * from './gpu.ts';
export * from './shaders.ts';
