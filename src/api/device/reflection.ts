// Reads and writes struct members by name, so that one table can fill in many structs.
import type { Struct, StructClass } from '../../abi/struct.ts';

export function memberNames(view: Struct): string[] {
  const names = Object.getOwnPropertyNames(Object.getPrototypeOf(view));
  return names.filter((name) => name !== 'constructor');
}

export function membersOf(view: Struct): Record<string, unknown> {
  return view as unknown as Record<string, unknown>;
}

/** A view of each struct in the pNext chain that has one of the given classes. */
export function chainedViews(head: Struct, classes: readonly StructClass[]): Struct[] {
  return head.chain().flatMap(({ sType, address }) => {
    const Class = classes.find((candidate) => candidate.sType === sType);
    return Class ? [new Class(address)] : [];
  });
}
