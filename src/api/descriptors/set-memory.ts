import { mapPages, unmapPages } from '../../abi/allocation.ts';
import { VkResult } from '../../abi/generated/vulkan.ts';
import { writeU32 } from '../../abi/memory.ts';
import { Arena } from '../../queue/arena.ts';

/** From this size a set gets pages of its own, of which only the written ones cost memory. */
const PAGED_SIZE = 2 ** 16;
/** Shaders read inline uniform blocks in whole vectors. The arena has slack of its own. */
const SLACK = 32;

/** The memory of one pool's sets. A freed block waits for the next set of its size. */
export class SetMemory {
  private readonly arena = new Arena();
  private readonly freedBySize = new Map<number, number[]>();
  private readonly pagedSizes = new Map<number, number>();

  /** Zeroed. */
  allocate(size: number): number {
    if (size >= PAGED_SIZE) {
      const pages = mapPages(size + SLACK, VkResult.ERROR_OUT_OF_HOST_MEMORY);
      this.pagedSizes.set(pages, size);
      return pages;
    }
    const reused = this.freedBySize.get(size)?.pop();
    if (reused === undefined) return this.arena.allocate(size);
    for (let offset = 0; offset < size; offset += 4) writeU32(reused + offset, 0);
    return reused;
  }

  free(address: number, size: number): void {
    if (size >= PAGED_SIZE) {
      this.pagedSizes.delete(address);
      unmapPages(address, size + SLACK);
      return;
    }
    const freed = this.freedBySize.get(size);
    if (freed) freed.push(address);
    else this.freedBySize.set(size, [address]);
  }

  /** Frees every set. `release` gives the memory back too. */
  reset(release: boolean): void {
    this.pagedSizes.forEach((size, address) => this.free(address, size));
    this.freedBySize.clear();
    if (release) this.arena.dispose();
    else this.arena.reset();
  }
}
