import type { Builder, Variable } from '../../../ir/builder.ts';
import { Layout } from '../../../ir/layout.ts';
import type { Node } from '../../../ir/node.ts';
import { Access } from '../../../ir/ops.ts';
import { Type } from '../../../ir/types.ts';
import type { RecordOf } from '../layouts.ts';
import type { StageContext } from '../stage.ts';
import { padCorners, storeCorners } from './corners.ts';

/** A batch has fewer corners than the table has entries. */
const CACHE_BITS = 11;
const GOLDEN_RATIO = 0x9e3779b1;

const CornerLayout = new Layout({ key: Type.I32, number: Type.I32 });

/**
 * Gathers a batch's primitives. Each distinct vertex gets a number, and the scratch memory lists
 * their keys in that order, for the next stage to shade.
 */
export class PrimitiveList {
  readonly vertexCount: Variable;
  readonly primitiveCount: Variable;
  private readonly b: Builder;
  /** Every corner so far, and by the hash of a key, the latest that had it. */
  private readonly history: Node;
  private readonly table: Node;
  private readonly records: Node;

  constructor(
    private readonly stage: StageContext,
    private readonly keys: Node,
    private readonly corners: number,
    private readonly mayRepeat: boolean,
  ) {
    const b = (this.b = stage.b);
    this.vertexCount = b.variable(b.i32(0));
    this.primitiveCount = b.variable(b.i32(0));
    this.history = b.stackSlot(CornerLayout.size << CACHE_BITS);
    this.table = b.stackSlot(2 << CACHE_BITS);
    this.records = stage.batch.get('corners');
  }

  add(keys: readonly Node[], id: Node): void {
    const first = this.b.mul(this.primitiveCount.get(), keys.length);
    const numbers = keys.map((key, corner) => this.numberOf(key, this.b.add(first, corner)));
    storeCorners(this.b, this.records, this.primitiveCount.get(), numbers, id);
    this.primitiveCount.add(1);
  }

  finish(): void {
    const { b, keys, stage } = this;
    if (this.mayRepeat) this.listKeys();
    // Lanes past the last vertex repeat the first, so that they fetch nothing new.
    b.store(b.address(keys, this.vertexCount.get(), 4), 0, b.splat(b.load(Type.I32, keys)));
    padCorners(b, this.records, this.primitiveCount.get(), this.corners);
    stage.batch.set('vertexCount', this.vertexCount.get());
    stage.batch.set('primitiveCount', this.primitiveCount.get());
  }

  private cornerAt(position: Node): RecordOf<typeof CornerLayout> {
    const address = this.b.address(this.history, position, CornerLayout.size);
    return CornerLayout.at(this.b, address, Access.Plain);
  }

  private listKeys(): void {
    const { b, corners } = this;
    b.for(0, b.mul(this.primitiveCount.get(), corners), corners, (first) => {
      for (let index = 0; index < corners; index++) {
        const corner = this.cornerAt(b.add(first, index));
        b.store(b.address(this.keys, corner.get('number'), 4), 0, corner.get('key'));
      }
    });
  }

  /**
   * The table is never cleared: an entry counts only if the history bears it out. No address here
   * depends on an earlier answer, so the CPU looks up many corners at once.
   */
  private numberOf(key: Node, position: Node): Node {
    const { b } = this;
    const count = this.vertexCount.get();
    if (!this.mayRepeat) {
      b.store(b.address(this.keys, count, 4), 0, key);
      this.vertexCount.add(1);
      return count;
    }
    const entry = b.address(this.table, b.shrU(b.mul(key, GOLDEN_RATIO), 32 - CACHE_BITS), 2);
    const guess = b.and(b.load(Type.I32, entry, 0, Access.Short), (1 << CACHE_BITS) - 1);
    const [earlier, own] = [this.cornerAt(guess), this.cornerAt(position)];
    const difference = b.select(b.ltU(guess, position), b.xor(earlier.get('key'), key), 1);
    const isNew = b.ne(difference, 0);
    const number = b.select(isNew, count, earlier.get('number'));
    b.store(entry, 0, position, Access.Short);
    own.set('key', key);
    own.set('number', number);
    this.vertexCount.add(b.select(isNew, 1, 0));
    return number;
  }
}
