// Writes docs/features.md from what the built driver reports.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import koffi from 'koffi';
import { format, resolveConfig } from 'prettier';
import * as vulkan from '../src/abi/generated/vulkan.ts';
import { type Struct, type StructClass, viewArray } from '../src/abi/struct.ts';
import { memberNames, membersOf } from '../src/api/device/reflection.ts';
import { driverFolder, manifestPath, root } from '../src/cli/installation.ts';
import { Gpu, struct, vk } from '../src/client/index.ts';
import { allocate } from '../src/client/loader.ts';
import { markdownTable } from './markdown.ts';

const { VkExtensionProperties, VkFormat, VkFormatFeature } = vulkan;

const IMAGE_USES = {
  sampled: VkFormatFeature.SAMPLED_IMAGE,
  filtered: VkFormatFeature.SAMPLED_IMAGE_FILTER_LINEAR,
  storage: VkFormatFeature.STORAGE_IMAGE,
  atomics: VkFormatFeature.STORAGE_IMAGE_ATOMIC,
  attachment: VkFormatFeature.COLOR_ATTACHMENT | VkFormatFeature.DEPTH_STENCIL_ATTACHMENT,
  blending: VkFormatFeature.COLOR_ATTACHMENT_BLEND,
};
const BUFFER_USES = {
  'texel buffer': VkFormatFeature.UNIFORM_TEXEL_BUFFER,
  vertex: VkFormatFeature.VERTEX_BUFFER,
};

const gpu = new Gpu({ manifest: manifestPath });
const list = (names: string[]): string => names.map((name) => `\`${name}\``).join(', ') || 'none';
const extensionList = (extensions: vulkan.VkExtensionProperties[]): string =>
  list(extensions.map(({ extensionName }) => extensionName).sort());

/** Asks the driver itself, since the loader adds its own extensions and those of layers. */
function instanceExtensions(): vulkan.VkExtensionProperties[] {
  const driver = koffi.load(join(driverFolder, 'libvulkan_scoria.so'));
  const lookUp = driver.func('void *vk_icdGetInstanceProcAddr(void *, const char *)');
  const prototype = koffi.proto('int32', ['void *', 'void *', 'uint64']);
  const enumerate = lookUp(null, 'vkEnumerateInstanceExtensionProperties');
  const count = new Uint32Array(1);
  koffi.call(enumerate, prototype, null, count, 0);
  const address = allocate(count[0] * VkExtensionProperties.size);
  koffi.call(enumerate, prototype, null, count, address);
  return viewArray(VkExtensionProperties, address, count[0]);
}

function featuresOf(Class: StructClass): { offered: string[]; lacking: string[] } {
  const isChained = Class.sType !== undefined;
  const pNext = isChained ? struct(Class) : undefined;
  const { features } = vk.getPhysicalDeviceFeatures2(gpu.physicalDevice, { pNext });
  const view: Struct = pNext ?? features;
  const names = memberNames(view);
  return {
    offered: names.filter((name) => membersOf(view)[name]),
    lacking: names.filter((name) => !membersOf(view)[name]),
  };
}

function featureSections(): string {
  const core: Record<string, StructClass> = {
    'Vulkan 1.0': vulkan.VkPhysicalDeviceFeatures,
    'Vulkan 1.1': vulkan.VkPhysicalDeviceVulkan11Features,
    'Vulkan 1.2': vulkan.VkPhysicalDeviceVulkan12Features,
    'Vulkan 1.3': vulkan.VkPhysicalDeviceVulkan13Features,
    'Vulkan 1.4': vulkan.VkPhysicalDeviceVulkan14Features,
  };
  const extensions = Object.entries(vulkan)
    .filter(([name]) => /^VkPhysicalDevice\w+Features[A-Z]+$/.test(name))
    .map(([, Class]) => featuresOf(Class as StructClass))
    .filter(({ offered }) => offered.length > 0);
  const groups = Object.entries(core).map(([title, Class]) => ({ title, ...featuresOf(Class) }));
  const listed = groups.flatMap(({ offered, lacking }) => [...offered, ...lacking]);
  const others = (kind: 'offered' | 'lacking'): string[] =>
    [...new Set(extensions.flatMap((one) => one[kind]))].filter((name) => !listed.includes(name));
  groups.push({ title: 'Extensions', offered: others('offered'), lacking: others('lacking') });

  const sections = groups.map(
    ({ title, offered, lacking }) =>
      `### ${title}\n\n**Offered:** ${list(offered)}.\n\n**Not offered:** ${list(lacking)}.`,
  );
  return sections.join('\n\n');
}

function limitTable(): string {
  const { limits } = gpu.properties;
  const rows = memberNames(limits)
    .filter((name) => name.startsWith('max'))
    .map((name) => {
      const value = membersOf(limits)[name] as number | Iterable<number>;
      return [`\`${name}\``, typeof value === 'object' ? [...value].join(' × ') : `${value}`];
    });
  return markdownTable(['Limit', 'Value'], rows);
}

function formatSections(): string {
  const namesByUses = new Map<string, string[]>();
  const usesIn = (table: Record<string, number>, features: number): string[] =>
    Object.keys(table).filter((use) => table[use] & features);
  for (const [name, value] of Object.entries(VkFormat)) {
    if (typeof value !== 'number' || VkFormat[value] !== name) continue;
    const properties = vk.getPhysicalDeviceFormatProperties(gpu.physicalDevice, value);
    const uses = [
      ...usesIn(IMAGE_USES, properties.optimalTilingFeatures),
      ...usesIn(BUFFER_USES, properties.bufferFeatures),
    ].join(', ');
    if (uses) namesByUses.set(uses, [...(namesByUses.get(uses) ?? []), name]);
  }
  return [...namesByUses].map(([uses, names]) => `- **${uses}:** ${list(names)}`).join('\n');
}

const { apiVersion } = gpu.properties;
const version = [apiVersion >> 22, (apiVersion >> 12) & 0x3ff, apiVersion & 0xfff].join('.');
const deviceExtensions = vk.enumerateDeviceExtensionProperties(gpu.physicalDevice, 0);

const page = `# Supported features

\`npm run features\` writes this page from what the built driver reports.

Scoria offers Vulkan ${version} on one device of type CPU, with ${deviceExtensions.length} device extensions. It has no Khronos conformance submission; [conformance](conformance.md) says how it is tested.

## Instance extensions

${extensionList(instanceExtensions())}

## Device extensions

${extensionList(deviceExtensions)}

## Features

${featureSections()}

## Limits

${limitTable()}

## Formats

Grouped by their uses, with optimal tiling. A format that is not listed has none of them.

${formatSections()}
`;

gpu.destroy();
const filepath = join(root, 'docs/features.md');
const style = { ...(await resolveConfig(filepath)), filepath, proseWrap: 'always' as const };
writeFileSync(filepath, await format(page, style));
