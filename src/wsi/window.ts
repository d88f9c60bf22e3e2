// What a swapchain needs from a window system.
import { VulkanError } from '../abi/error.ts';
import { type VkFormat, VkResult } from '../abi/generated/vulkan.ts';

export interface Size {
  readonly width: number;
  readonly height: number;
}

/** Rows of 4-byte pixels, inside a canvas's memory. */
export interface Picture extends Size {
  readonly format: VkFormat;
  readonly address: number;
  readonly rowPitch: number;
}

/** One swapchain's link to its window. It owns the memory of all the swapchain's images. */
export interface Canvas {
  readonly address: number;
  /**
   * Returns once the picture's memory may be written again. A `paced` picture first lets the one
   * before it reach the screen, where the window system tells of that.
   */
  show(picture: Picture, paced: boolean): void;
  close(): void;
}

/** Methods throw VK_ERROR_SURFACE_LOST_KHR once the window is gone. */
export interface Window {
  readonly formats: readonly VkFormat[];
  /** Whether vkQueuePresentKHR must wait until the picture has been sent. */
  readonly showsDuringPresent?: boolean;
  isPresentable(): boolean;
  /** VkCompositeAlphaKHR bits. */
  compositeAlpha(): number;
  /** Undefined where the swapchain decides the size. */
  size(): Size | undefined;
  openCanvas(bytes: number): Canvas;
}

export function required<T>(library: T | undefined, debianPackage: string): T {
  if (library) return library;
  const message = `the surface needs a library that is missing: install ${debianPackage}`;
  throw new VulkanError(VkResult.ERROR_SURFACE_LOST_KHR, message);
}
