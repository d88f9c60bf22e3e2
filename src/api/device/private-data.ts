import type { Commands } from '../../abi/generated/commands.ts';
import { writeBigU64 } from '../../abi/memory.ts';
import { createObject, destroyObject, lookup, VulkanObject } from '../object.ts';

class PrivateDataSlot extends VulkanObject {
  readonly values = new WeakMap<VulkanObject, bigint>();
}

export const privateDataCommands = {
  vkCreatePrivateDataSlot(_device, _info, pAllocator, pPrivateDataSlot) {
    createObject(pAllocator, pPrivateDataSlot, () => new PrivateDataSlot());
  },

  vkDestroyPrivateDataSlot(_device, privateDataSlot) {
    destroyObject(PrivateDataSlot, privateDataSlot);
  },

  vkSetPrivateData(_device, _type, objectHandle, privateDataSlot, data) {
    lookup(PrivateDataSlot, privateDataSlot).values.set(lookup(VulkanObject, objectHandle), data);
  },

  vkGetPrivateData(_device, _type, objectHandle, privateDataSlot, pData) {
    const { values } = lookup(PrivateDataSlot, privateDataSlot);
    writeBigU64(pData, values.get(lookup(VulkanObject, objectHandle)) ?? 0n);
  },
} satisfies Commands;
