// What a swapchain needs from a window system.
import type { VkFormat } from '../abi/generated/vulkan.ts';

export interface Size {
  readonly width: number;
  readonly height: number;
}

/** Rows of 4-byte pixels, inside a canvas's memory. */
export interface Picture extends Size {
  readonly address: number;
  readonly rowPitch: number;
}

/** One swapchain's link to its window. It owns the memory of all the swapchain's images. */
export interface Canvas {
  readonly address: number;
  /** Returns once the picture's memory may be written again. */
  show(picture: Picture): void;
  close(): void;
}

/** Methods throw VK_ERROR_SURFACE_LOST_KHR once the window is gone. */
export interface Window {
  readonly formats: readonly VkFormat[];
  isPresentable(): boolean;
  /** VkCompositeAlphaKHR bits. */
  compositeAlpha(): number;
  /** Undefined where the swapchain decides the size. */
  size(): Size | undefined;
  openCanvas(bytes: number): Canvas;
}
