import { VulkanError } from '../../abi/error.ts';
import { VkResult } from '../../abi/generated/vulkan.ts';
import type { DescriptorStorage } from './set.ts';
import type { SetBinding } from './set-layout.ts';

/** Walks the elements that an update names. Past the end of a binding it goes on in the next. */
export class Cursor {
  private position: number;

  constructor(
    private readonly storage: DescriptorStorage,
    private readonly number: number,
    private element: number,
  ) {
    this.position = storage.layout.positionOf(number);
  }

  /** The binding that holds the current element. */
  get binding(): SetBinding {
    for (;;) {
      const binding = this.storage.layout.bindings[this.position];
      if (!binding) {
        const message = `an update that starts at binding ${this.number} does not fit ${this.storage.layout}`;
        throw new VulkanError(VkResult.ERROR_UNKNOWN, message);
      }
      if (this.element < binding.count) return binding;
      this.element -= binding.count;
      this.position++;
    }
  }

  /** How many elements the current binding has left. */
  get remaining(): number {
    return this.binding.count - this.element;
  }

  /** Gives the address of the current element, and moves on by `count`. */
  take(count: number): number {
    const { offset, stride } = this.binding;
    const address = this.storage.address + offset + this.element * stride;
    this.element += count;
    return address;
  }
}
