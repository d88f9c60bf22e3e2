import type { Builder, Variable } from '../../../ir/builder.ts';
import type { Node } from '../../../ir/node.ts';
import { Access } from '../../../ir/ops.ts';
import { Type } from '../../../ir/types.ts';
import type { StageContext } from '../stage.ts';
import { padCorners, storeCorners } from './corners.ts';

const CACHE_BITS = 11;
const GOLDEN_RATIO = 0x9e3779b1;

/**
 * Gathers a batch's primitives. Each distinct vertex gets a number, and the scratch memory lists
 * their keys in that order, for the next stage to shade.
 */
export class PrimitiveList {
  readonly vertexCount: Variable;
  readonly primitiveCount: Variable;
  private readonly b: Builder;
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
    this.table = b.stackSlot(2 << CACHE_BITS);
    this.records = stage.batch.get('corners');
  }

  add(keys: readonly Node[], id: Node): void {
    const numbers = keys.map((key) => this.numberOf(key));
    storeCorners(this.b, this.records, this.primitiveCount.get(), numbers, id);
    this.primitiveCount.add(1);
  }

  finish(): void {
    const { b, keys, stage } = this;
    // Lanes past the last vertex repeat the first, so that they fetch nothing new.
    b.store(b.address(keys, this.vertexCount.get(), 4), 0, b.splat(b.load(Type.I32, keys)));
    padCorners(b, this.records, this.primitiveCount.get(), this.corners);
    stage.batch.set('vertexCount', this.vertexCount.get());
    stage.batch.set('primitiveCount', this.primitiveCount.get());
  }

  /** The table is never cleared: an entry counts only if the list bears it out. */
  private numberOf(key: Node): Node {
    const { b } = this;
    const count = this.vertexCount.get();
    b.store(b.address(this.keys, count, 4), 0, key);
    if (!this.mayRepeat) {
      this.vertexCount.add(1);
      return count;
    }
    const entry = b.address(this.table, b.shrU(b.mul(key, GOLDEN_RATIO), 32 - CACHE_BITS), 2);
    const guess = b.and(b.load(Type.I32, entry, 0, Access.Short), (1 << CACHE_BITS) - 1);
    const listed = b.load(Type.I32, b.address(this.keys, guess, 4));
    const number = b.select(b.eq(listed, key), b.minU(guess, count), count);
    b.store(entry, 0, number, Access.Short);
    this.vertexCount.add(b.select(b.eq(number, count), 1, 0));
    return number;
  }
}
