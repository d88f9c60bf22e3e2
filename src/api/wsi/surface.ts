// Surfaces, and what a physical device can do with them.
import type { Commands } from '../../abi/generated/commands.ts';
import {
  VkColorSpaceKHR,
  VkImageUsage,
  VkRect2D,
  type VkSurfaceCapabilitiesKHR,
  VkSurfaceFormat2KHR,
  VkSurfaceFormatKHR,
  VkSurfacePresentModeCompatibilityEXT,
  VkSurfacePresentModeEXT,
  VkSurfacePresentScalingCapabilitiesEXT,
  VkSurfaceProtectedCapabilitiesKHR,
  VkSurfaceTransformKHR,
} from '../../abi/generated/vulkan.ts';
import { writeBool, writeI32 } from '../../abi/memory.ts';
import { headlessWindow } from '../../wsi/headless.ts';
import { PRESENT_MODES } from '../../wsi/presenter.ts';
import { waylandWindow } from '../../wsi/wayland-window.ts';
import type { Window } from '../../wsi/window.ts';
import { XcbConnection } from '../../wsi/xcb-connection.ts';
import { XcbWindow } from '../../wsi/xcb-window.ts';
import { MAX_IMAGE_SIZE } from '../device/limits.ts';
import {
  VulkanObject,
  createObject,
  destroyObject,
  enumerate,
  enumerateStructs,
  lookup,
} from '../object.ts';

const UNDEFINED_SIZE = { width: 0xffffffff, height: 0xffffffff };
const colorSpace = VkColorSpaceKHR.SRGB_NONLINEAR_KHR;

const IMAGE_USAGES =
  VkImageUsage.TRANSFER_SRC |
  VkImageUsage.TRANSFER_DST |
  VkImageUsage.SAMPLED |
  VkImageUsage.STORAGE |
  VkImageUsage.COLOR_ATTACHMENT |
  VkImageUsage.INPUT_ATTACHMENT;

export class Surface extends VulkanObject {
  /** The swapchain that may present to the window. */
  swapchain: VulkanObject | undefined = undefined;

  constructor(readonly window: Window) {
    super();
  }
}

const windowOf = (surface: number): Window => lookup(Surface, surface).window;

function describeCapabilities(window: Window, capabilities: VkSurfaceCapabilitiesKHR): void {
  const size = window.size();
  capabilities.assign({
    minImageCount: 2,
    maxImageCount: 0,
    currentExtent: size ?? UNDEFINED_SIZE,
    minImageExtent: size ?? { width: 1, height: 1 },
    maxImageExtent: size ?? { width: MAX_IMAGE_SIZE, height: MAX_IMAGE_SIZE },
    maxImageArrayLayers: 1,
    supportedTransforms: VkSurfaceTransformKHR.IDENTITY_KHR,
    currentTransform: VkSurfaceTransformKHR.IDENTITY_KHR,
    supportedCompositeAlpha: window.compositeAlpha(),
    supportedUsageFlags: IMAGE_USAGES,
  });
}

/** A swapchain can change between any two modes. The one asked about comes first. */
function listCompatibleModes(asked: number, modes: VkSurfacePresentModeCompatibilityEXT): void {
  const all = [asked, ...PRESENT_MODES.filter((mode) => mode !== asked)];
  const listed = modes.pPresentModes ? all.slice(0, modes.presentModeCount) : [];
  listed.forEach((mode, index) => writeI32(modes.pPresentModes + index * 4, mode));
  modes.presentModeCount = modes.pPresentModes ? listed.length : all.length;
}

export const surfaceCommands = {
  vkCreateHeadlessSurfaceEXT(_instance, _info, pAllocator, pSurface) {
    createObject(pAllocator, pSurface, () => new Surface(headlessWindow));
  },

  vkCreateXcbSurfaceKHR(_instance, { connection, window }, pAllocator, pSurface) {
    const xcbWindow = new XcbWindow(new XcbConnection(connection), window);
    createObject(pAllocator, pSurface, () => new Surface(xcbWindow));
  },

  vkCreateXlibSurfaceKHR(_instance, { dpy, window }, pAllocator, pSurface) {
    const xcbWindow = new XcbWindow(XcbConnection.ofDisplay(dpy), window);
    createObject(pAllocator, pSurface, () => new Surface(xcbWindow));
  },

  vkCreateWaylandSurfaceKHR(_instance, { display, surface }, pAllocator, pSurface) {
    createObject(pAllocator, pSurface, () => new Surface(waylandWindow(display, surface)));
  },

  // Every compositor has wl_shm.
  vkGetPhysicalDeviceWaylandPresentationSupportKHR: () => true,

  vkDestroySurfaceKHR(_instance, surface) {
    destroyObject(Surface, surface);
  },

  vkGetPhysicalDeviceXcbPresentationSupportKHR: (_physicalDevice, _family, connection, visual) =>
    new XcbConnection(connection).presentableDepth(visual) !== 0,

  vkGetPhysicalDeviceXlibPresentationSupportKHR: (_physicalDevice, _family, display, visual) =>
    XcbConnection.ofDisplay(display).presentableDepth(visual) !== 0,

  vkGetPhysicalDeviceSurfaceSupportKHR(_physicalDevice, _family, surface, pSupported) {
    writeBool(pSupported, windowOf(surface).isPresentable());
  },

  vkGetPhysicalDeviceSurfaceCapabilitiesKHR(_physicalDevice, surface, pCapabilities) {
    describeCapabilities(windowOf(surface), pCapabilities);
  },

  vkGetPhysicalDeviceSurfaceCapabilities2KHR(_physicalDevice, pInfo, pCapabilities) {
    const { surfaceCapabilities } = pCapabilities;
    describeCapabilities(windowOf(pInfo.surface), surfaceCapabilities);
    pCapabilities.next(VkSurfaceProtectedCapabilitiesKHR)?.assign({ supportsProtected: false });
    pCapabilities.next(VkSurfacePresentScalingCapabilitiesEXT)?.assign({
      supportedPresentScaling: 0,
      supportedPresentGravityX: 0,
      supportedPresentGravityY: 0,
      minScaledImageExtent: surfaceCapabilities.minImageExtent,
      maxScaledImageExtent: surfaceCapabilities.maxImageExtent,
    });
    const asked = pInfo.next(VkSurfacePresentModeEXT);
    const modes = pCapabilities.next(VkSurfacePresentModeCompatibilityEXT);
    if (asked && modes) listCompatibleModes(asked.presentMode, modes);
  },

  vkGetPhysicalDeviceSurfaceFormatsKHR(_physicalDevice, surface, pCount, pFormats) {
    const { formats } = windowOf(surface);
    return enumerateStructs(formats, pCount, pFormats, VkSurfaceFormatKHR, (view, format) =>
      view.assign({ format, colorSpace }),
    );
  },

  vkGetPhysicalDeviceSurfaceFormats2KHR(_physicalDevice, { surface }, pCount, pFormats) {
    const { formats } = windowOf(surface);
    return enumerateStructs(formats, pCount, pFormats, VkSurfaceFormat2KHR, (view, format) =>
      view.surfaceFormat.assign({ format, colorSpace }),
    );
  },

  vkGetPhysicalDeviceSurfacePresentModesKHR: (_physicalDevice, _surface, pCount, pModes) =>
    enumerate(PRESENT_MODES, pCount, pModes, 4, writeI32),

  vkGetPhysicalDevicePresentRectanglesKHR(_physicalDevice, surface, pCount, pRects) {
    const extent = windowOf(surface).size() ?? UNDEFINED_SIZE;
    return enumerateStructs([extent], pCount, pRects, VkRect2D, (rect) =>
      rect.assign({ offset: { x: 0, y: 0 }, extent }),
    );
  },
} satisfies Commands;
