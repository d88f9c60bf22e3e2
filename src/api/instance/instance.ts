// Instances, and the commands that need none.
import { VulkanError } from '../../abi/error.ts';
import type { Commands } from '../../abi/generated/commands.ts';
import {
  VkExtensionProperties,
  type VkInstanceCreateInfo,
  VkPhysicalDeviceGroupProperties,
  VkResult,
  VkSystemAllocationScope,
  instanceExtensionRevisions,
} from '../../abi/generated/vulkan.ts';
import { writeU32 } from '../../abi/memory.ts';
import { API_VERSION, packVersion } from '../device/identity.ts';
import { PhysicalDevice } from '../device/physical-device.ts';
import { reportFailure } from '../failure.ts';
import {
  DispatchableObject,
  type Fault,
  createObject,
  destroyObject,
  enumerateHandles,
  enumerateStructs,
  lookup,
} from '../object.ts';
import { type Messenger, chainedMessengers } from './messengers.ts';

const PATCH_BITS = 0xfff;

const EXTENSIONS: (keyof typeof instanceExtensionRevisions)[] = [
  'VK_EXT_debug_report',
  'VK_EXT_debug_utils',
  'VK_EXT_headless_surface',
  'VK_EXT_surface_maintenance1',
  'VK_KHR_device_group_creation',
  'VK_KHR_external_fence_capabilities',
  'VK_KHR_external_memory_capabilities',
  'VK_KHR_external_semaphore_capabilities',
  'VK_KHR_get_physical_device_properties2',
  'VK_KHR_get_surface_capabilities2',
  'VK_KHR_surface',
  'VK_KHR_surface_protected_capabilities',
  'VK_KHR_wayland_surface',
  'VK_KHR_xcb_surface',
  'VK_KHR_xlib_surface',
];

/** The loader and the layers implement these, but some loaders pass their names on. */
const TOLERATED_EXTENSIONS = [
  'VK_EXT_validation_features',
  'VK_EXT_validation_flags',
  'VK_KHR_portability_enumeration',
  'VK_LUNARG_direct_driver_loading',
];

export class Instance extends DispatchableObject {
  /** What the application asked for, without the patch number. It may be above the driver's. */
  readonly apiVersion: number;
  readonly extensions: ReadonlySet<string>;
  readonly physicalDevices = [new PhysicalDevice(this)];
  /** Those that hear messages now. */
  messengers: Messenger[];
  /** Those chained on the create info, which hear only the creation and the destruction. */
  readonly lifetimeMessengers: Messenger[];

  constructor(info: VkInstanceCreateInfo) {
    super();
    const requested = info.pApplicationInfo?.apiVersion || packVersion(1, 0, 0);
    this.apiVersion = (requested & ~PATCH_BITS) >>> 0;
    this.extensions = new Set(info.ppEnabledExtensionNames);
    this.messengers = this.lifetimeMessengers = chainedMessengers(info);
  }

  override report(fault: Fault): void {
    for (const messenger of this.messengers) messenger.reportFault(fault);
  }

  protected override release(): void {
    this.messengers = this.lifetimeMessengers;
    for (const physicalDevice of this.physicalDevices) physicalDevice.destroy();
  }
}

function checkLayersAndExtensions(info: VkInstanceCreateInfo): void {
  if (info.enabledLayerCount > 0) {
    const [layer] = info.ppEnabledLayerNames;
    throw new VulkanError(VkResult.ERROR_LAYER_NOT_PRESENT, `the driver has no layer ${layer}`);
  }
  const known: string[] = [...EXTENSIONS, ...TOLERATED_EXTENSIONS];
  const unknown = info.ppEnabledExtensionNames.find((name) => !known.includes(name));
  if (unknown !== undefined) {
    throw new VulkanError(VkResult.ERROR_EXTENSION_NOT_PRESENT, `${unknown} is not supported`);
  }
}

export const instanceCommands = {
  vkEnumerateInstanceVersion(pApiVersion) {
    writeU32(pApiVersion, API_VERSION);
  },

  vkEnumerateInstanceLayerProperties(pPropertyCount) {
    writeU32(pPropertyCount, 0);
  },

  vkEnumerateInstanceExtensionProperties(pLayerName, pCount, pProperties) {
    if (pLayerName) return VkResult.ERROR_LAYER_NOT_PRESENT;
    return enumerateStructs(EXTENSIONS, pCount, pProperties, VkExtensionProperties, (view, name) =>
      view.assign({ extensionName: name, specVersion: instanceExtensionRevisions[name] }),
    );
  },

  vkCreateInstance(pCreateInfo, pAllocator, pInstance) {
    const instance = new Instance(pCreateInfo);
    try {
      checkLayersAndExtensions(pCreateInfo);
      createObject(pAllocator, pInstance, () => instance, VkSystemAllocationScope.INSTANCE);
    } catch (error) {
      return reportFailure(instance, 'vkCreateInstance', error);
    }
    instance.messengers = [];
  },

  vkDestroyInstance(instance) {
    destroyObject(Instance, instance);
  },

  vkEnumeratePhysicalDevices(instance, pCount, pPhysicalDevices) {
    return enumerateHandles(lookup(Instance, instance).physicalDevices, pCount, pPhysicalDevices);
  },

  vkEnumeratePhysicalDeviceGroups(instance, pCount, pGroups) {
    const { physicalDevices } = lookup(Instance, instance);
    const Group = VkPhysicalDeviceGroupProperties;
    return enumerateStructs(physicalDevices, pCount, pGroups, Group, (group, { handle }) =>
      group.assign({ physicalDeviceCount: 1, physicalDevices: [handle], subsetAllocation: false }),
    );
  },
} satisfies Commands;
