import * as vk from '../abi/generated/client.ts';
import {
  VkAccess,
  VkCommandBufferLevel,
  VkMemoryAllocate,
  VkMemoryAllocateFlagsInfo,
  VkMemoryProperty,
  VkPhysicalDeviceVulkan11Features,
  VkPhysicalDeviceVulkan12Features,
  VkPhysicalDeviceVulkan13Features,
  VkPipelineStage,
  WHOLE_SIZE,
  type VkMemoryRequirements,
  type VkPhysicalDeviceFeatures2,
  type VkPhysicalDeviceProperties,
} from '../abi/generated/vulkan.ts';
import type { Struct } from '../abi/struct.ts';
import { struct } from './calls.ts';
import { registerInstance, withDriver } from './loader.ts';

const VULKAN_1_3 = (1 << 22) | (3 << 12);
const MAPPABLE = VkMemoryProperty.HOST_VISIBLE | VkMemoryProperty.HOST_COHERENT;
export const FOREVER = 2n ** 64n - 1n;

export interface GpuOptions {
  /** The manifest of the one driver to load. Without it the loader chooses. */
  manifest?: string;
  /** Enables robustBufferAccess and robustImageAccess. Other core features are on if supported. */
  robust?: boolean;
  /** Vulkan 1.3 unless given. */
  apiVersion?: number;
  instanceExtensions?: string[];
  extensions?: string[];
  /** A chain of the extensions' feature structs. All that they support is enabled. */
  extensionFeatures?: Struct;
}

/** A range of mapped device memory. */
export interface Allocation {
  memory: number;
  offset: number;
  address: number;
}

export type Recording = (commands: number) => void;

/** A Vulkan 1.3 instance with a device and a queue. It destroys the objects that it owns. */
export class Gpu {
  readonly instance: number;
  readonly physicalDevice: number;
  readonly device: number;
  readonly queue: number;
  readonly properties: VkPhysicalDeviceProperties;
  /** The enabled features; `next` finds those of later versions. */
  readonly features: VkPhysicalDeviceFeatures2;
  private readonly commandPool: number;
  private readonly cleanups: (() => void)[] = [];

  constructor(options: GpuOptions = {}) {
    this.instance = withDriver(options.manifest, () =>
      vk.createInstance({
        pApplicationInfo: { apiVersion: options.apiVersion ?? VULKAN_1_3 },
        ppEnabledExtensionNames: options.instanceExtensions,
      }),
    );
    this.defer(() => vk.destroyInstance(this.instance));
    this.defer(registerInstance(this.instance));

    [this.physicalDevice] = vk.enumeratePhysicalDevices(this.instance);
    this.properties = vk.getPhysicalDeviceProperties(this.physicalDevice);
    this.features = chooseFeatures(this.physicalDevice, options);
    this.device = vk.createDevice(this.physicalDevice, {
      pNext: this.features,
      pQueueCreateInfos: [{ pQueuePriorities: [1] }],
      ppEnabledExtensionNames: options.extensions,
    });
    this.defer(() => vk.destroyDevice(this.device));
    this.queue = vk.getDeviceQueue(this.device, 0, 0);
    this.commandPool = this.own(vk.createCommandPool(this.device, {}), vk.destroyCommandPool);
  }

  /** Runs `cleanup` when the current scope ends, or else when the device is destroyed. */
  defer(cleanup: () => void): void {
    this.cleanups.push(cleanup);
  }

  own(handle: number, destroy: (device: number, handle: number) => void): number {
    this.defer(() => destroy(this.device, handle));
    return handle;
  }

  /** Destroys what `work` created, once it has returned. Mapped bytes must not outlive it. */
  scoped<T>(work: () => T): T {
    const depth = this.cleanups.length;
    try {
      return work();
    } finally {
      this.unwindTo(depth);
    }
  }

  destroy(): void {
    vk.deviceWaitIdle(this.device);
    this.unwindTo(0);
  }

  private unwindTo(depth: number): void {
    while (this.cleanups.length > depth) this.cleanups.pop()!();
  }

  get hasDeviceAddresses(): boolean {
    return this.features.next(VkPhysicalDeviceVulkan12Features)!.bufferDeviceAddress;
  }

  allocate(needs: Pick<VkMemoryRequirements, 'size' | 'memoryTypeBits'>): Allocation {
    const { memoryTypes } = vk.getPhysicalDeviceMemoryProperties(this.physicalDevice);
    const memoryTypeIndex = memoryTypes.findIndex(
      ({ propertyFlags }, index) =>
        (needs.memoryTypeBits >> index) & 1 && (propertyFlags & MAPPABLE) === MAPPABLE,
    );
    if (memoryTypeIndex < 0) throw new Error('The device has no mappable memory for this object');

    const flags = this.hasDeviceAddresses ? VkMemoryAllocate.DEVICE_ADDRESS : undefined;
    const pNext = struct(VkMemoryAllocateFlagsInfo, { flags });
    const info = { pNext, allocationSize: needs.size, memoryTypeIndex };
    const memory = this.own(vk.allocateMemory(this.device, info), vk.freeMemory);
    return { memory, offset: 0, address: vk.mapMemory(this.device, memory, 0, WHOLE_SIZE, 0) };
  }

  /** Records a command buffer without submitting it. */
  record(recording: Recording, level = VkCommandBufferLevel.PRIMARY): number {
    const { device, commandPool } = this;
    const buffers = vk.allocateCommandBuffers(device, {
      commandPool,
      level,
      commandBufferCount: 1,
    });
    this.defer(() => vk.freeCommandBuffers(device, commandPool, buffers));
    vk.beginCommandBuffer(buffers[0], { pInheritanceInfo: {} });
    recording(buffers[0]);
    vk.endCommandBuffer(buffers[0]);
    return buffers[0];
  }

  /** Records, submits and waits, after which the host sees all results. */
  run(recording: Recording): void {
    this.scoped(() => {
      const commandBuffer = this.record((commands) => {
        recording(commands);
        barrier(commands);
      });
      const fence = this.own(vk.createFence(this.device, {}), vk.destroyFence);
      vk.queueSubmit(this.queue, [{ pCommandBuffers: [commandBuffer] }], fence);
      vk.waitForFences(this.device, [fence], true, FOREVER);
    });
  }
}

function chooseFeatures(physicalDevice: number, options: GpuOptions): VkPhysicalDeviceFeatures2 {
  const vulkan13 = struct(VkPhysicalDeviceVulkan13Features, { pNext: options.extensionFeatures });
  const vulkan12 = struct(VkPhysicalDeviceVulkan12Features, { pNext: vulkan13 });
  const vulkan11 = struct(VkPhysicalDeviceVulkan11Features, { pNext: vulkan12 });
  const all = vk.getPhysicalDeviceFeatures2(physicalDevice, { pNext: vulkan11 });
  all.features.robustBufferAccess = vulkan13.robustImageAccess = options.robust ?? false;
  return all;
}

/** Makes every earlier write visible to every later command, and to the host. */
export function barrier(commands: number): void {
  const { ALL_COMMANDS, HOST } = VkPipelineStage;
  const memory = {
    srcAccessMask: VkAccess.MEMORY_WRITE,
    dstAccessMask: VkAccess.MEMORY_READ | VkAccess.MEMORY_WRITE,
  };
  vk.cmdPipelineBarrier(commands, ALL_COMMANDS, ALL_COMMANDS | HOST, 0, [memory], [], []);
}
