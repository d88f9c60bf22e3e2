import { Heap } from '../memory/heap.ts';
import { DispatchableObject } from '../object.ts';

/** What a physical device needs to know of its instance. */
export interface OwningInstance extends DispatchableObject {
  /** The highest version that the application asked for. */
  readonly apiVersion: number;
}

/** The CPU. Each instance has one of its own. */
export class PhysicalDevice extends DispatchableObject {
  readonly heap = new Heap();

  constructor(readonly instance: OwningInstance) {
    super();
    this.parent = instance;
  }
}
