import { fillBytes, writeU64 } from '../abi/memory.ts';
import { VulkanObject } from './object.ts';

/** A command pool or a descriptor pool: its members are destroyed with it. */
export abstract class Pool<Member extends VulkanObject> extends VulkanObject {
  readonly members = new Set<Member>();

  /** Makes `count` members and writes their handles. If one fails, none is made. */
  allocate(count: number, pHandles: number, construct: (index: number) => Member): void {
    const made: Member[] = [];
    try {
      for (let index = 0; index < count; index++) {
        const member = construct(index);
        made.push(member);
        this.members.add(member);
        writeU64(pHandles + index * 8, member.handle);
      }
    } catch (error) {
      for (const member of made) this.free(member);
      fillBytes(pHandles, 0, count * 8);
      throw error;
    }
  }

  /** Tells whether it was a member. */
  free(member: Member | undefined): boolean {
    if (!member || !this.members.delete(member)) return false;
    member.destroy();
    return true;
  }

  freeAll(): void {
    for (const member of this.members) member.destroy();
    this.members.clear();
  }

  protected override release(): void {
    this.freeAll();
  }
}
