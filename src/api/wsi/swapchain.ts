// A swapchain's images live in its canvas, which the window system may read in place.
import { VulkanError } from '../../abi/error.ts';
import type { Commands } from '../../abi/generated/commands.ts';
import {
  VkDeviceGroupPresentModeKHR,
  VkImageCreate,
  VkImageTiling,
  VkImageType,
  VkResult,
  VkSampleCount,
  VkSwapchainCreateKHR,
  type VkSwapchainCreateInfoKHR,
} from '../../abi/generated/vulkan.ts';
import { writeU32 } from '../../abi/memory.ts';
import { Presenter } from '../../wsi/presenter.ts';
import type { Canvas } from '../../wsi/window.ts';
import { Device } from '../device/device.ts';
import { Image } from '../images/image.ts';
import { SLACK } from '../memory/backing.ts';
import {
  VulkanObject,
  createObject,
  destroyObject,
  enumerateHandles,
  lookup,
  lookupOptional,
} from '../object.ts';
import { Surface } from './surface.ts';

const MAX_IMAGE_COUNT = 1024;

function createImages(info: VkSwapchainCreateInfoKHR): Image[] {
  if (info.minImageCount > MAX_IMAGE_COUNT) {
    const message = `a swapchain has at most ${MAX_IMAGE_COUNT} images`;
    throw new VulkanError(VkResult.ERROR_OUT_OF_DEVICE_MEMORY, message);
  }
  const { width, height } = info.imageExtent;
  const mutable = info.flags & VkSwapchainCreateKHR.MUTABLE_FORMAT_KHR;
  const description = {
    flags: mutable ? VkImageCreate.MUTABLE_FORMAT | VkImageCreate.EXTENDED_USAGE : 0,
    imageType: VkImageType._2D,
    format: info.imageFormat,
    extent: { width, height, depth: 1 },
    mipLevels: 1,
    arrayLayers: 1,
    samples: VkSampleCount._1,
    tiling: VkImageTiling.OPTIMAL,
    usage: info.imageUsage,
  };
  return Array.from({ length: Math.max(info.minImageCount, 1) }, () => new Image(description));
}

export class Swapchain extends VulkanObject {
  readonly images: readonly Image[];
  readonly presenter: Presenter;
  private readonly surface: Surface;
  private readonly canvas: Canvas;

  constructor(
    readonly device: Device,
    info: VkSwapchainCreateInfoKHR,
  ) {
    super();
    this.surface = lookup(Surface, info.surface);
    const { window, swapchain: current } = this.surface;
    if (current) {
      const message = `${this.surface} already has ${current}: pass it as oldSwapchain`;
      throw new VulkanError(VkResult.ERROR_NATIVE_WINDOW_IN_USE_KHR, message);
    }
    if (!window.formats.includes(info.imageFormat)) {
      const message = `${this.surface} does not offer format ${info.imageFormat}`;
      throw new VulkanError(VkResult.ERROR_INITIALIZATION_FAILED, message);
    }
    this.images = createImages(info);
    const [{ size }] = this.images;
    this.canvas = window.openCanvas(size * this.images.length + SLACK);
    this.images.forEach((image, index) => image.bind(this.canvas.address + index * size));
    const pictures = this.images.map((image) => image.planes[0].surface(0));
    try {
      this.presenter = new Presenter(window, this.canvas, pictures, info.presentMode);
    } catch (error) {
      this.canvas.close();
      throw error;
    }
    this.surface.swapchain = this;
  }

  get retired(): boolean {
    return this.surface.swapchain !== this;
  }

  /** Makes way for another swapchain. Acquired images may still be presented. */
  retire(): void {
    if (!this.retired) this.surface.swapchain = undefined;
  }

  /** Makes another image an alias of one of the swapchain's. */
  bindAlias(image: Image, index: number): void {
    const own = this.images[index];
    if (!own || image.size > own.size) {
      const message = `${image} cannot alias image ${index} of ${this}`;
      throw new VulkanError(VkResult.ERROR_UNKNOWN, message);
    }
    image.bind(own.planes[0].address);
  }

  protected override release(): void {
    this.retire();
    this.presenter.stop(() => this.device.stopIfLost());
    this.device.retire(() => this.presenter.freeWords());
    for (const image of this.images) image.destroy();
    this.canvas.close();
  }
}

export const swapchainCommands = {
  vkCreateSwapchainKHR(device, pCreateInfo, pAllocator, pSwapchain) {
    // The old one retires even if the new one cannot be made.
    lookupOptional(Swapchain, pCreateInfo.oldSwapchain)?.retire();
    createObject(pAllocator, pSwapchain, () => new Swapchain(lookup(Device, device), pCreateInfo));
  },

  vkDestroySwapchainKHR(_device, swapchain) {
    destroyObject(Swapchain, swapchain);
  },

  vkGetSwapchainImagesKHR: (_device, swapchain, pCount, pImages) =>
    enumerateHandles(lookup(Swapchain, swapchain).images, pCount, pImages),

  vkGetDeviceGroupPresentCapabilitiesKHR(_device, pCapabilities) {
    pCapabilities.assign({
      presentMask: pCapabilities.presentMask.map((_, device) => (device === 0 ? 1 : 0)),
      modes: VkDeviceGroupPresentModeKHR.LOCAL_KHR,
    });
  },

  vkGetDeviceGroupSurfacePresentModesKHR(_device, _surface, pModes) {
    writeU32(pModes, VkDeviceGroupPresentModeKHR.LOCAL_KHR);
  },
} satisfies Commands;
