import type { Builder } from '../builder.ts';
import type { Node } from '../node.ts';
import { Access, Op } from '../ops.ts';
import { isVector, LANES, Type } from '../types.ts';
import type { AccessGroup } from './access-groups.ts';
import { ACCESS_FLAGS, RegionFlags } from './intrinsics.ts';
import type { LaneState } from './lane-state.ts';
import { isExact, isUniform, Regularity } from './shape.ts';

/** Lanes whose addresses are evenly spaced, if `condition` holds or is absent. */
export interface Run {
  /** The address of lane 0, before any displacement. */
  readonly origin: Node;
  readonly condition: Node | undefined;
}

/** The addresses and bounds of a group of accesses, for one subgroup. */
export class AccessSite {
  readonly b: Builder;
  readonly base: Node;
  readonly access: Access;
  readonly checked: boolean;
  /** Whether all lanes are in one region. */
  readonly oneRegion: boolean;
  /** Whether all lanes have one address. */
  readonly oneAddress: boolean;
  /** The distance between lanes, where that is certain or likely. */
  readonly stride: number | undefined;
  readonly strideIsCertain: boolean;

  constructor(
    readonly state: LaneState,
    readonly group: AccessGroup,
    readonly part: number,
  ) {
    const offset = state.shape(group.offset);
    this.b = state.b;
    this.base = state.operand(group.base, part);
    this.oneRegion = isUniform(state.shape(group.base)) && isUniform(state.shape(group.size));
    this.oneAddress = this.oneRegion && isUniform(offset);
    const checks = RegionFlags.Checked | (this.oneAddress ? 0 : RegionFlags.CheckedIfVarying);
    this.checked = (group.flags & checks) !== 0;
    this.access = group.flags & ACCESS_FLAGS;
    // A read may be hoisted past the tests that guard it only if its address is safe without them.
    const safe = this.oneAddress && (this.checked || group.offset.op === Op.Const);
    if (!safe && this.access & Access.ReadOnly)
      this.access ^= (this.access & Access.Constant) ^ Access.ReadOnly;
    // Unchecked lanes need no common region, only evenly spaced addresses.
    const base = state.shape(group.base);
    const regularity = Math.max(base.regularity, offset.regularity);
    const regular = regularity !== Regularity.None && (this.oneRegion || !this.checked);
    this.stride = regular ? base.stride + offset.stride : undefined;
    this.strideIsCertain = this.oneRegion && isExact(offset);
  }

  /** Scalar or vector. */
  offsets(): Node {
    return this.state.operand(this.group.offset, this.part);
  }

  /** Before any displacement. */
  address(offset = this.offsets()): Node {
    return this.b.displaced(this.base, offset);
  }

  /** Whether `bytes` bytes at a displacement are in the region, or undefined if that is not checked. */
  inBounds(displacement: number, bytes = this.group.bytes, offset?: Node): Node | undefined {
    if (!this.checked) return undefined;
    const { b } = this;
    const size = this.state.operand(this.group.size, this.part);
    const limit = b.sub(b.maxU(size, bytes - 1), bytes - 1);
    return b.ltU(b.add(offset ?? this.offsets(), displacement), limit);
  }

  /** The active lanes that may touch a member. Undefined stands for all. */
  allowedLanes(displacement: number): Node | undefined {
    return this.state.activeWhere(this.part, this.inBounds(displacement));
  }

  /** The base and offsets of a gather or a scatter. */
  scattered(): [base: Node, offsets: Node] {
    if (!isVector(this.base.type)) return [this.base, this.b.splat(this.offsets())];
    return [this.b.i64(0), this.address()];
  }

  /** Whether every lane is active, or undefined where that is known. */
  allActive(): Node | undefined {
    const mask = this.state.masks?.[this.part];
    return mask && this.b.all(mask);
  }

  /** The lanes as a run of `stride`, with the whole group in bounds. They need not be active. */
  run(stride: number): Run {
    const { b, state, group } = this;
    if (!this.oneRegion) {
      const addresses = this.address();
      const origin = b.extract(addresses, 0);
      const even = b.add(origin, b.convert(state.steps(stride), Type.I64));
      return { origin, condition: b.all(b.eq(addresses, even)) };
    }
    const held = state.held(group.offset, this.part);
    const first = b.extract(held, 0);
    let condition: Node | undefined;
    if (!this.strideIsCertain) condition = b.all(b.eq(held, b.add(first, state.steps(stride))));
    const reach = stride * (LANES - 1);
    const bytes = Math.abs(reach) + group.end - group.start;
    const inBounds = this.inBounds(group.start + Math.min(reach, 0), bytes, first);
    return { origin: this.address(first), condition: state.both(condition, inBounds) };
  }

  /** Each lane's address in a run. */
  runAddresses(origin: Node, stride: number): Node[] {
    return Array.from({ length: LANES }, (_, lane) => this.b.add(origin, lane * stride));
  }

  /** Each lane's address, and whether all are active with the whole group in bounds. */
  records(): { addresses: () => Node[]; condition: Node | undefined } {
    const { b, group } = this;
    const inBounds = this.inBounds(group.start, group.end - group.start);
    const allowed = this.state.activeWhere(this.part, inBounds);
    const addresses = (): Node[] => {
      const offsets = this.offsets();
      return Array.from({ length: LANES }, (_, lane) =>
        b.displaced(b.extract(this.base, lane), b.extract(offsets, lane)),
      );
    };
    return { addresses, condition: allowed && b.all(allowed) };
  }
}
