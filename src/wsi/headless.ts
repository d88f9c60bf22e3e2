import { mapPages, unmapPages } from '../abi/allocation.ts';
import { VkCompositeAlphaKHR, VkFormat } from '../abi/generated/vulkan.ts';
import type { Window } from './window.ts';

/** A window that nobody sees. */
export const headlessWindow: Window = {
  formats: [
    VkFormat.B8G8R8A8_SRGB,
    VkFormat.B8G8R8A8_UNORM,
    VkFormat.R8G8B8A8_SRGB,
    VkFormat.R8G8B8A8_UNORM,
  ],
  isPresentable: () => true,
  compositeAlpha: () => VkCompositeAlphaKHR.OPAQUE_KHR | VkCompositeAlphaKHR.PRE_MULTIPLIED_KHR,
  size: () => undefined,
  openCanvas(bytes) {
    const address = mapPages(bytes);
    return { address, show() {}, close: () => unmapPages(address, bytes) };
  },
};
