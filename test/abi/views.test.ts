import { beforeEach, expect, test } from 'vitest';
import * as vk from '../../src/abi/generated/vulkan.ts';
import * as memory from '../../src/abi/memory.ts';
import { createStruct } from '../../src/abi/struct.ts';

let top = 0;
const allocate = (bytes: number) => (top += (bytes + 7) & ~7) - ((bytes + 7) & ~7);

beforeEach(() => {
  const buffer = new ArrayBuffer(1 << 16);
  memory.useMemory((address) => new DataView(buffer, address));
  top = memory.LOWEST_ADDRESS;
});

test('a struct reads back its nested members, strings, arrays and counts', () => {
  const members = {
    pApplicationInfo: { pApplicationName: 'naïve', apiVersion: 7 },
    ppEnabledExtensionNames: ['one', 'two'],
  };
  const info = createStruct(vk.VkInstanceCreateInfo, members, allocate);
  expect(info.pApplicationInfo?.sType).toBe(vk.VkStructureType.APPLICATION_INFO);
  expect(info.pApplicationInfo?.pApplicationName).toBe('naïve');
  expect(info.enabledExtensionCount).toBe(2);
  expect(info.ppEnabledExtensionNames).toEqual(['one', 'two']);
  expect(info.ppEnabledLayerNames).toEqual([]);
});

test('next finds a struct behind an unknown one', () => {
  const type = createStruct(
    vk.VkSemaphoreTypeCreateInfo,
    { initialValue: 2n ** 64n - 2n },
    allocate,
  );
  const unknown = createStruct(vk.VkBaseInStructure, { sType: 0x7fff1234, pNext: type }, allocate);
  const info = createStruct(vk.VkSemaphoreCreateInfo, { pNext: unknown }, allocate);
  expect(info.next(vk.VkSemaphoreTypeCreateInfo)?.initialValue).toBe(2n ** 64n - 2n);
  expect(info.next(vk.VkExportSemaphoreCreateInfo)).toBeNull();
});

test('64-bit numbers keep 53 bits, and WHOLE_SIZE is all ones', () => {
  const at = allocate(8);
  memory.writeU64(at, 2 ** 53 - 1);
  expect(memory.readBigU64(at)).toBe(2n ** 53n - 1n);
  memory.writeU64(at, vk.WHOLE_SIZE);
  expect(memory.readBigU64(at)).toBe(2n ** 64n - 1n);
  expect(memory.readU64(at)).toBe(vk.WHOLE_SIZE);
});

test('a name that is too long is cut, and stays terminated', () => {
  const members = { extensionName: 'x'.repeat(300), specVersion: 5 };
  const properties = createStruct(vk.VkExtensionProperties, members, allocate);
  expect(properties.extensionName).toHaveLength(vk.MAX_EXTENSION_NAME_SIZE - 1);
  expect(properties.specVersion).toBe(5);
});

test('no window reaches past the address space, at whose top the main stack may lie', () => {
  const ends: number[] = [];
  memory.useMemory((address, length) => {
    ends.push(address + length);
    return new DataView(new ArrayBuffer(8));
  });
  memory.readU8(2 ** 47 - 2 ** 30 + memory.LOWEST_ADDRESS);
  expect(ends).toEqual([2 ** 47]);
});

test('a null pointer throws', () => {
  expect(() => new vk.VkExtent2D(0).height).toThrow('0x4 is not a valid pointer');
});
