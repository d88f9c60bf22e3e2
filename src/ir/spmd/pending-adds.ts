import type { Builder } from '../builder.ts';
import { Layout, type RecordAt } from '../layout.ts';
import type { Node } from '../node.ts';
import { Access, Atomic } from '../ops.ts';
import { Type } from '../types.ts';

const ENTRY_BITS = 10;
const EntryLayout = new Layout({ address: Type.I64, sum: Type.I32 });
const TABLE_BYTES = EntryLayout.size << ENTRY_BITS;

type Entry = RecordAt<keyof typeof EntryLayout.offset>;

/**
 * Sums a thread's atomic additions to each 32-bit word, and makes them later as one. Counters that
 * all threads add to would otherwise move between the cores' caches on every addition.
 */
export class PendingAdds {
  private readonly table: Node;

  constructor(private readonly b: Builder) {
    this.table = b.stackSlot(TABLE_BYTES);
    b.for(0, TABLE_BYTES, 32, (offset) => {
      b.store(b.address(this.table, offset), 0, b.constant(Type.VI32, 0));
    });
  }

  add(address: Node, value: Node): void {
    const { b } = this;
    const word = b.shrU(b.toInt(address), 2);
    // Counters that are a power of two apart must not all share an entry.
    const index = b.and(b.xor(word, b.shrU(word, ENTRY_BITS)), 2 ** ENTRY_BITS - 1);
    const entry = EntryLayout.at(b, b.address(this.table, index, EntryLayout.size), Access.Plain);
    b.rarely(b.ne(entry.get('address'), address), () => {
      this.settle(entry);
      entry.set('address', address);
      entry.set('sum', 0);
    });
    entry.set('sum', b.add(entry.get('sum'), value));
  }

  /** Call once, after the last addition. */
  finish(): void {
    const { b } = this;
    b.for(0, TABLE_BYTES, EntryLayout.size, (offset) => {
      this.settle(EntryLayout.at(b, b.address(this.table, offset), Access.Plain));
    });
  }

  private settle(entry: Entry): void {
    const { b } = this;
    const sum = entry.get('sum');
    b.if(b.ne(sum, 0), () => b.atomic(Atomic.Add, entry.get('address'), sum));
  }
}
