// V8 ends the process when its heap cannot grow, so objects are refused some way before that.
import { VulkanError } from '../abi/error.ts';
import { VkResult } from '../abi/generated/vulkan.ts';
import { native } from '../abi/native.ts';

const OBJECTS_PER_CHECK = 64;
const SPARE_BYTES = 40 * 2 ** 20;
/** What the table of handles takes when it next grows. */
const TABLE_BYTES_PER_OBJECT = 64;

/** Fewer objects than this fit where earlier ones were, even if the heap has not shrunk since. */
let checkedCount = 0;

/** Throws if there may be no room for more than `objectCount` objects. */
export function checkHeapRoom(objectCount: number): void {
  if (objectCount < checkedCount) return;
  if (!native.hasAddressSpace(SPARE_BYTES + objectCount * TABLE_BYTES_PER_OBJECT)) {
    const message = '`ulimit -v` leaves no room for another object';
    throw new VulkanError(VkResult.ERROR_OUT_OF_HOST_MEMORY, message);
  }
  checkedCount = objectCount + OBJECTS_PER_CHECK;
}
