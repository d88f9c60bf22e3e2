import { type Frame, type Slot, type Value, VECTOR_BYTES } from '../machine.ts';

const GENERAL_BYTES = 8;
/** How many slots are tried before a new one is made. This keeps the search linear. */
const SEARCH_LENGTH = 24;
const MAX_CHAIN = 6;

interface SlotList {
  readonly slots: Slot[];
  cursor: number;
}

/** Gives each spilled value one slot for all its life, shared with the Phis around it if it can. */
export class Slots {
  private readonly general: SlotList = { slots: [], cursor: 0 };
  private readonly vector: SlotList = { slots: [], cursor: 0 };

  constructor(private readonly frame: Frame) {}

  of(value: Value): Slot {
    if (value.slot !== null) return value.slot;
    let phi = value.flowsTo;
    for (let steps = 0; phi !== null && steps < MAX_CHAIN; steps++, phi = phi.flowsTo) {
      if (this.share(value, phi) || this.share(value, phi.flowsFrom)) return value.slot!;
    }
    const slot = this.findFree(value);
    slot.busyUntil = Math.max(value.start, value.end);
    return (value.slot = slot);
  }

  /** Gives `value` the slot of `other`, if it has none and that one is free. */
  share(value: Value, other: Value | null): boolean {
    const slot = other === null ? null : other.slot;
    if (value.slot !== null || slot === null || slot.busyUntil > value.start) return false;
    slot.busyUntil = Math.max(value.start + 1, value.end);
    value.slot = slot;
    return true;
  }

  private findFree({ isVector, start }: Value): Slot {
    const list = isVector ? this.vector : this.general;
    const { slots } = list;
    for (let tries = Math.min(slots.length, SEARCH_LENGTH); tries > 0; tries--) {
      list.cursor = (list.cursor + 1) % slots.length;
      const slot = slots[list.cursor];
      if (slot.busyUntil < start && slot.reservedUntil < start) return slot;
    }
    const first = this.frame.reserve(VECTOR_BYTES);
    const bytes = isVector ? VECTOR_BYTES : GENERAL_BYTES;
    for (let offset = first; offset < first + VECTOR_BYTES; offset += bytes) {
      slots.push({ offset, busyUntil: -1, reservedUntil: -1 });
    }
    return slots[slots.length - 1];
  }
}
