import type { Builder } from '../builder.ts';
import type { Node } from '../node.ts';
import { Atomic, Op } from '../ops.ts';
import { LANES, Type, vectorOf } from '../types.ts';
import { AccessGroup } from './access-groups.ts';
import { AccessSite } from './access-site.ts';
import { type AtomicKind, RegionFlags } from './intrinsics.ts';
import type { LaneState } from './lane-state.ts';

/** Each associative atomic's operation, and its 32-bit identity. */
const COMBINERS: Partial<Record<AtomicKind, readonly [op: Op, identity: number]>> = {
  [Atomic.Add]: [Op.Add, 0],
  [Atomic.And]: [Op.And, -1],
  [Atomic.Or]: [Op.Or, 0],
  [Atomic.Xor]: [Op.Xor, 0],
  [Atomic.Min]: [Op.Min, 2 ** 31 - 1],
  [Atomic.Max]: [Op.Max, -(2 ** 31)],
  [Atomic.MinU]: [Op.MinU, -1],
  [Atomic.MaxU]: [Op.MaxU, 0],
};

function update(b: Builder, node: Node, address: Node, [value, comparator]: Node[]): Node {
  const kind = node.data as AtomicKind;
  if (!(node.aux & RegionFlags.ThreadLocal)) {
    if (kind === 'compareExchange') return b.compareExchange(address, comparator, value);
    return b.atomic(kind, address, value);
  }
  const old = b.load(node.type, address);
  const combiner = COMBINERS[kind];
  let updated = value;
  if (combiner) updated = b.binary(combiner[0], old, value);
  else if (kind === 'compareExchange') updated = b.select(b.eq(old, comparator), value, old);
  b.store(address, 0, updated);
  return old;
}

function updateEachLane(site: AccessSite, node: Node): Node {
  const { b, state, part, group } = site;
  const operands = node.args.slice(3).map((arg) => state.operand(arg, part));
  const offsets = site.offsets();
  const result = b.variable(b.constant(vectorOf(node.type), 0));
  b.forEachLane(site.allowedLanes(group.start) ?? b.bool(true), (lane) => {
    const offset = b.convert(b.extract(offsets, lane), Type.I64);
    const address = b.add(b.add(b.extract(site.base, lane), offset), group.start);
    const values = operands.map((operand) => b.extract(operand, lane));
    const old = update(b, node, address, values);
    if (state.divergence.isUsed(node)) result.set(b.insert(result.get(), lane, old));
  });
  return result.get();
}

/** Combines the lanes and makes one update, as if they had gone in rising order. */
function updateTogether(site: AccessSite, node: Node, op: Op, identity: number): Node {
  const { b, state, part, group } = site;
  const neutral = b.constant(Type.VI32, identity);
  const shifted = (vector: Node, by: number): Node =>
    b.shuffle(vector, neutral, (lane) => (lane >= by ? lane - by : lane + LANES));
  let running = b.select(state.mask(part), state.vector(node.args[3], part), neutral);
  for (let by = 1; by < LANES; by *= 2) running = b.binary(op, running, shifted(running, by));
  const old = b.variable(b.i32(0));
  state.when(state.both(site.inBounds(group.start), state.partIsActive(part)), () => {
    const address = b.add(site.address(), group.start);
    old.set(update(b, node, address, [b.extract(running, LANES - 1)]));
  });
  return b.binary(op, old.get(), shifted(running, 1));
}

export function emitAtomic(state: LaneState, node: Node): void {
  const group = new AccessGroup(node);
  const combiner = node.type === Type.I32 ? COMBINERS[node.data as AtomicKind] : undefined;
  const results = state.eachPart((part) => {
    const site = new AccessSite(state, group, part);
    if (combiner && site.oneAddress) return updateTogether(site, node, ...combiner);
    return updateEachLane(site, node);
  });
  state.set(node, results);
}
