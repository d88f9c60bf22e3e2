// The loader's interface, and which command names resolve for whom.
import {
  type CommandLevel,
  type Commands,
  commandInfo,
  commandNames,
} from '../../abi/generated/commands.ts';
import { VkResult } from '../../abi/generated/vulkan.ts';
import { readU32, writeU32 } from '../../abi/memory.ts';
import { native } from '../../abi/native.ts';
import { DEVICE_EXTENSIONS } from '../device/capabilities/extensions.ts';
import { Device } from '../device/device.ts';
import { API_VERSION, packVersion } from '../device/identity.ts';
import { lookup } from '../object.ts';
import { Instance } from './instance.ts';

const NEWEST_LOADER_INTERFACE = 7;

/** Names that resolve with or without an instance. */
const ALWAYS_RESOLVED = [
  'vkGetInstanceProcAddr',
  'vk_icdNegotiateLoaderICDInterfaceVersion',
  'vk_icdGetPhysicalDeviceProcAddr',
];

/** What is on offer to one instance or device. */
interface Scope {
  levels: CommandLevel[];
  version: number;
  hasExtension(name: string): boolean;
}

const GLOBAL_SCOPE: Scope = {
  levels: ['global'],
  version: API_VERSION,
  hasExtension: () => false,
};

function instanceScope(handle: number, levels: CommandLevel[]): Scope {
  const { extensions } = lookup(Instance, handle);
  return {
    levels,
    version: API_VERSION,
    hasExtension: (name) => extensions.has(name) || name in DEVICE_EXTENSIONS,
  };
}

function deviceScope(handle: number): Scope {
  const { apiVersion, extensions, physicalDevice } = lookup(Device, handle);
  const instance = lookup(Instance, physicalDevice.instance.handle);
  return {
    levels: ['device'],
    version: Math.max(apiVersion, packVersion(1, 0, 0)),
    hasExtension: (name) => extensions.has(name) || instance.extensions.has(name),
  };
}

function isMet(need: string, scope: Scope): boolean {
  if (!need.startsWith('VK_VERSION_')) return scope.hasExtension(need);
  const [major, minor] = need.split('_').slice(2).map(Number);
  return packVersion(major, minor, 0) <= scope.version;
}

/** The commands that look others up. `handlers` has a key for each of those others. */
export function procAddressCommands(handlers: object): Commands {
  function resolve(name: string, scope: Scope): number {
    if (!Object.hasOwn(commandNames, name)) return 0;
    const [id, needs] = commandNames[name];
    const [canonicalName, level] = commandInfo[id];
    const offered =
      scope.levels.includes(level) &&
      (canonicalName in handlers || canonicalName in own) &&
      needs.split(',').some((all) => all.split('+').every((need) => isMet(need, scope)));
    return offered ? native.entryPoint(id) : 0;
  }

  function getInstanceProcAddr(instance: number, name: string): number {
    if (ALWAYS_RESOLVED.includes(name)) return native.entryPoint(commandNames[name][0]);
    if (instance === 0) return resolve(name, GLOBAL_SCOPE);
    return resolve(name, instanceScope(instance, ['instance', 'physicalDevice', 'device']));
  }

  const own: Commands = {
    vk_icdNegotiateLoaderICDInterfaceVersion(pVersion) {
      const version = readU32(pVersion);
      // Version 0 would have the library export Vulkan's own names.
      if (version === 0) return VkResult.ERROR_INCOMPATIBLE_DRIVER;
      writeU32(pVersion, Math.min(version, NEWEST_LOADER_INTERFACE));
    },
    vk_icdGetInstanceProcAddr: getInstanceProcAddr,
    vk_icdGetPhysicalDeviceProcAddr: (instance, name) =>
      instance && resolve(name, instanceScope(instance, ['physicalDevice'])),
    vkGetInstanceProcAddr: getInstanceProcAddr,
    vkGetDeviceProcAddr: (device, name) => resolve(name, deviceScope(device)),
  };
  return own;
}
