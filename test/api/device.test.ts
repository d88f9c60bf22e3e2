import { closeSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { commandInfo, commandNames } from '../../src/abi/generated/commands.ts';
import { readU32, writeU32 } from '../../src/abi/memory.ts';
import * as t from '../support/index.ts';
import { struct, testGpu, vk, withGpu } from '../support/index.ts';
import { failureOf, gpuWith } from './helpers.ts';

describe('capabilities', () => {
  const create = (info: object) => () =>
    vk.createDevice(testGpu().physicalDevice, {
      pQueueCreateInfos: [{ pQueuePriorities: [1] }],
      ...info,
    });

  test('an unsupported feature is refused, whichever struct asks for it', () => {
    const requests = [
      { pEnabledFeatures: { sparseBinding: true } },
      { pNext: struct(t.VkPhysicalDeviceFeatures2, { features: { sparseBinding: true } }) },
      { pNext: struct(t.VkPhysicalDeviceVulkan11Features, { protectedMemory: true }) },
      { pNext: struct(t.VkPhysicalDeviceProtectedMemoryFeatures, { protectedMemory: true }) },
    ];
    for (const info of requests) expect(failureOf(create(info))).toBe('ERROR_FEATURE_NOT_PRESENT');
  });

  test.each(['VK_NONE_such', 'constructor'])('the extension %s is refused', (name) => {
    const result = failureOf(create({ ppEnabledExtensionNames: [name] }));
    expect(result).toBe('ERROR_EXTENSION_NOT_PRESENT');
  });

  test('every command of every offered extension has an entry point', () => {
    const offered = vk.enumerateDeviceExtensionProperties(testGpu().physicalDevice, 0);
    const extensions = offered.map(({ extensionName }) => extensionName);
    const { device } = gpuWith({ extensions });
    const isOffered = (all: string) => all.split('+').every((need) => extensions.includes(need));
    const names = Object.entries(commandNames)
      .filter(
        ([, [id, needs]]) => commandInfo[id][1] === 'device' && needs.split(',').some(isOffered),
      )
      .map(([name]) => name);
    expect(names).toContain('vkGetDescriptorEXT');
    expect(names.filter((name) => !vk.getDeviceProcAddr(device, name))).toEqual([]);
  });

  test("the manifest states the device's version", () => {
    const { apiVersion } = testGpu().properties;
    const version = [apiVersion >> 22, (apiVersion >> 12) & 0x3ff, apiVersion & 0xfff].join('.');
    expect(JSON.parse(readFileSync(t.testedManifest, 'utf8')).ICD.api_version).toBe(version);
  });

  test("a version's struct and an extension's agree", () => {
    const subgroup = struct(t.VkPhysicalDeviceSubgroupProperties);
    const version = struct(t.VkPhysicalDeviceVulkan11Properties, { pNext: subgroup });
    vk.getPhysicalDeviceProperties2(testGpu().physicalDevice, { pNext: version });
    expect(subgroup.supportedOperations).not.toBe(0);
    expect(subgroup.supportedOperations).toBe(version.subgroupSupportedOperations);
  });
});

test('private data keeps all 64 bits, for each object and slot', () =>
  withGpu((gpu) => {
    const { device, queue } = gpu;
    const [first, second] = [0, 1].map(() =>
      gpu.own(vk.createPrivateDataSlot(device, {}), vk.destroyPrivateDataSlot),
    );
    const { QUEUE, DEVICE } = t.VkObjectType;
    vk.setPrivateData(device, QUEUE, queue, first, 2n ** 63n + 1n);
    expect(vk.getPrivateData(device, QUEUE, queue, first)).toBe(2n ** 63n + 1n);
    expect(vk.getPrivateData(device, QUEUE, queue, second)).toBe(0n);
    expect(vk.getPrivateData(device, DEVICE, device, first)).toBe(0n);
  }));

describe('memory', () => {
  const SIZE = 8192;
  const { OPAQUE_FD, HOST_ALLOCATION_EXT } = t.VkExternalMemoryHandleType;
  const allocate = (gpu: t.Gpu, pNext?: object, allocationSize = SIZE) =>
    gpu.own(vk.allocateMemory(gpu.device, { pNext, allocationSize }), vk.freeMemory);
  const map = (gpu: t.Gpu, memory: number) => vk.mapMemory(gpu.device, memory, 0, t.WHOLE_SIZE, 0);

  test('the budget counts allocations, and one larger than the heap is refused', () => {
    const gpu = gpuWith({ extensions: ['VK_EXT_memory_budget'] });
    function usage(): number {
      const pNext = struct(t.VkPhysicalDeviceMemoryBudgetPropertiesEXT);
      vk.getPhysicalDeviceMemoryProperties2(gpu.physicalDevice, { pNext });
      return pNext.heapUsage[0];
    }
    expect(failureOf(() => allocate(gpu, undefined, 2 ** 50))).toBe('ERROR_OUT_OF_DEVICE_MEMORY');
    const during = gpu.scoped(() => allocate(gpu) && usage());
    expect([during, usage()]).toEqual([SIZE, 0]);
  });

  test('a buffer that would reach past its memory is not bound', () =>
    withGpu((gpu) => {
      const buffer = gpu.own(vk.createBuffer(gpu.device, { size: SIZE }), vk.destroyBuffer);
      const bind = () => vk.bindBufferMemory(gpu.device, buffer, allocate(gpu), 64);
      expect(failureOf(bind)).toBe('ERROR_UNKNOWN');
    }));

  test('an exported file descriptor shares memory between devices', () => {
    const [owner, guest] = [0, 1].map(() => gpuWith({ extensions: ['VK_KHR_external_memory_fd'] }));
    const memory = allocate(
      owner,
      struct(t.VkExportMemoryAllocateInfo, { handleTypes: OPAQUE_FD }),
    );
    const exportInfo = () => {
      const fd = vk.getMemoryFdKHR(owner.device, { memory, handleType: OPAQUE_FD });
      return struct(t.VkImportMemoryFdInfoKHR, { handleType: OPAQUE_FD, fd });
    };
    const imported = allocate(guest, exportInfo());
    writeU32(map(owner, memory) + SIZE - 4, 77);
    expect(readU32(map(guest, imported) + SIZE - 4)).toBe(77);

    const short = exportInfo();
    expect(failureOf(() => allocate(guest, short, 2 * SIZE))).toBe('ERROR_INVALID_EXTERNAL_HANDLE');
    // It would throw if the failed import had taken the descriptor.
    closeSync(short.fd);
  });

  test("the application's own pages can be device memory", () => {
    const gpu = gpuWith({ extensions: ['VK_EXT_external_memory_host'] });
    const pHostPointer = map(gpu, allocate(gpu));
    const handleType = HOST_ALLOCATION_EXT;
    const memory = allocate(
      gpu,
      struct(t.VkImportMemoryHostPointerInfoEXT, { handleType, pHostPointer }),
    );
    const pNext = struct(t.VkExternalMemoryBufferCreateInfo, { handleTypes: handleType });
    const info = { pNext, size: 16, usage: t.VkBufferUsage.TRANSFER_DST };
    const buffer = gpu.own(vk.createBuffer(gpu.device, info), vk.destroyBuffer);
    vk.bindBufferMemory(gpu.device, buffer, memory, 0);
    gpu.run((commands) => vk.cmdFillBuffer(commands, buffer, 0, 16, 5));
    expect(readU32(pHostPointer + 12)).toBe(5);
  });
});
