// Answers feature queries, and checks what vkCreateDevice asks for, from the table of capabilities.
import { VulkanError } from '../../abi/error.ts';
import {
  type VkDeviceCreateInfo,
  VkPhysicalDeviceFeatures2,
  VkResult,
} from '../../abi/generated/vulkan.ts';
import type { Struct, StructClass } from '../../abi/struct.ts';
import { CORE_FEATURES } from './capabilities/core.ts';
import { DEVICE_EXTENSIONS } from './capabilities/extensions.ts';
import { chainedViews, memberNames, membersOf } from './reflection.ts';

const groups = [
  ...CORE_FEATURES,
  ...Object.values(DEVICE_EXTENSIONS).flatMap(({ features }) => features ?? []),
];
const structs: StructClass[] = groups.map(({ struct }) => struct);

/** A feature has the same name in every struct that holds it. */
export const SUPPORTED_FEATURES: ReadonlySet<string> = new Set(
  groups.flatMap(({ names }) => names),
);

export function reportFeatures(view: Struct): void {
  for (const name of memberNames(view)) membersOf(view)[name] = SUPPORTED_FEATURES.has(name);
}

export function reportFeatureChain(head: VkPhysicalDeviceFeatures2): void {
  [head.features, ...chainedViews(head, structs)].forEach(reportFeatures);
}

/** Throws if one of them is not supported. */
export function requestedFeatures(info: VkDeviceCreateInfo): Set<string> {
  const core = info.pEnabledFeatures ?? info.next(VkPhysicalDeviceFeatures2)?.features;
  const views = [...(core ? [core] : []), ...chainedViews(info, structs)];
  const names = views.flatMap((view) => memberNames(view).filter((name) => membersOf(view)[name]));
  const missing = names.filter((name) => !SUPPORTED_FEATURES.has(name));
  if (missing.length > 0) {
    const message = `these features are not supported: ${missing.join(', ')}`;
    throw new VulkanError(VkResult.ERROR_FEATURE_NOT_PRESENT, message);
  }
  return new Set(names);
}
