import { MemoryBuilder } from './memory-builder.ts';
import { constantValue, NO_NODES, type Node } from './node.ts';
import { Op } from './ops.ts';
import { isVector, Type } from './types.ts';
import type { Operand } from './value-builder.ts';

export type { Operand };

/** A Block or a Loop, as something to jump to. */
export type Label = Node;

/** Carries a value out of a nested body, or round a loop. */
export class Variable {
  /** The value as of the latest get or set, and the body that this was in. */
  private known: Node;
  private knownIn: readonly Node[] = NO_NODES;

  constructor(
    private readonly builder: Builder,
    readonly node: Node,
  ) {
    this.known = node;
  }

  get(): Node {
    const { builder } = this;
    if (this.knownIn === builder.body) return this.known;
    this.knownIn = builder.body;
    this.known = builder.emit(Op.Get, this.node.type, NO_NODES);
    this.known.target = this.node;
    return this.known;
  }

  set(value: Operand): void {
    const { builder } = this;
    this.knownIn = builder.body;
    this.known = builder.coerce(value, this.node.type);
    builder.emit(Op.Set, Type.Void, [this.known]).target = this.node;
  }

  add(amount: Operand): void {
    this.set(this.builder.add(this.get(), amount));
  }
}

/**
 * Builds a function. A value made inside a callback is gone when the callback ends: pass it out
 * through a Variable. Whatever is built after a jump is unreachable, and is dropped.
 */
export class Builder extends MemoryBuilder {
  private readonly reusable = new Map<unknown, unknown>();
  /** The keys of `reusable`, oldest first. */
  private readonly reusableKeys: unknown[] = [];

  /** What `build` gave for this key before, if that is still in scope. Saves the optimizer work. */
  reuse<Built>(key: unknown, build: () => Built): Built {
    return (this.reusable.get(key) as Built | undefined) ?? this.keep(key, build());
  }

  override splat(value: Node): Node {
    if (isVector(value.type)) return value;
    return (this.reusable.get(value) as Node | undefined) ?? this.keep(value, super.splat(value));
  }

  private keep<Built>(key: unknown, built: Built): Built {
    this.reusable.set(key, built);
    this.reusableKeys.push(key);
    return built;
  }

  /** The variable has the type of `initial`, and the scope of any other value. */
  variable(initial: Node): Variable {
    return new Variable(this, this.emit(Op.Variable, initial.type, [initial]));
  }

  private nest(owner: Node, build: () => void): void {
    const { body: outer, reusableKeys } = this;
    const outerKeys = reusableKeys.length;
    this.body = owner.body = [];
    build();
    while (reusableKeys.length > outerKeys) this.reusable.delete(reusableKeys.pop());
    this.body = outer;
  }

  jump(label: Label): void {
    this.emit(Op.Jump, Type.Void, NO_NODES).target = label;
    this.body = [];
  }

  return(): void {
    this.emit(Op.Return, Type.Void, NO_NODES);
    this.body = [];
  }

  /** A bare If, whose body must leave by a jump. */
  private guard(condition: Node, rare: boolean, build: () => void): void {
    const test = [this.coerce(condition, Type.Bool)];
    this.nest(this.emit(Op.If, Type.Void, test, rare ? 1 : 0), build);
  }

  jumpIf(condition: Node, label: Label): void {
    this.guard(condition, false, () => this.jump(label));
  }

  returnIf(condition: Node): void {
    this.guard(condition, false, () => this.return());
  }

  block(build: (exit: Label) => void): void {
    const block = this.emit(Op.Block, Type.Void, NO_NODES);
    this.nest(block, () => {
      build(block);
      this.jump(block);
    });
  }

  /** Repeats until a jump leaves it. */
  loop(build: (exit: Label, repeat: Label) => void): void {
    this.block((exit) => {
      const loop = this.emit(Op.Loop, Type.Void, NO_NODES);
      this.nest(loop, () => {
        build(exit, loop);
        this.jump(loop);
      });
      this.body = [];
    });
  }

  private branch(condition: Node, rare: boolean, then: () => void, otherwise?: () => void): void {
    this.block((exit) => {
      const known = constantValue(condition);
      if (known !== undefined) return known ? then() : otherwise?.();
      this.guard(condition, rare, () => {
        then();
        this.jump(exit);
      });
      otherwise?.();
    });
  }

  if(condition: Node, then: () => void, otherwise?: () => void): void {
    this.branch(condition, false, then, otherwise);
  }

  /** As `if`, but keeps `then` out of the way of the usual path. */
  rarely(condition: Node, then: () => void, otherwise?: () => void): void {
    this.branch(condition, true, then, otherwise);
  }

  /** Counts from `start` while below `end`, as signed scalars. Numbers alone are I32. */
  for(
    start: Operand,
    end: Operand,
    step: Operand,
    build: (index: Node, exit: Label) => void,
  ): void {
    const type = [start, end].find((bound) => typeof bound !== 'number')?.type ?? Type.I32;
    const counter = this.variable(this.coerce(start, type));
    this.loop((exit) => {
      const index = counter.get();
      this.jumpIf(this.ge(index, end), exit);
      build(index, exit);
      counter.set(this.add(index, step));
    });
  }

  /** Visits the set bits of an I32 from the lowest up. */
  forEachBit(bits: Node, build: (bit: Node) => void): void {
    const remaining = this.variable(bits);
    this.loop((exit) => {
      const current = remaining.get();
      this.jumpIf(this.eq(current, 0), exit);
      remaining.set(this.and(current, this.sub(current, 1)));
      build(this.trailingZeros(current));
    });
  }

  forEachLane(mask: Node, build: (lane: Node) => void): void {
    this.forEachBit(this.maskBits(mask), build);
  }
}
