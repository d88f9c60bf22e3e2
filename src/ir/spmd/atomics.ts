import type { Builder } from '../builder.ts';
import { maxNumber, minNumber } from '../math/floats.ts';
import type { Node } from '../node.ts';
import { Access, Atomic, Op } from '../ops.ts';
import { LANES, Type, vectorOf } from '../types.ts';
import { AccessGroup } from './access-groups.ts';
import { AccessSite } from './access-site.ts';
import { type AtomicKind, RegionFlags } from './intrinsics.ts';
import type { LaneState } from './lane-state.ts';
import type { PendingAdds } from './pending-adds.ts';

interface Combiner {
  readonly combine: (b: Builder, x: Node, y: Node) => Node;
  /** For 32 bits. */
  readonly identity: number;
}

function combiner(op: Op, identity: number): Combiner {
  return { combine: (b, x, y) => b.binary(op, x, y), identity };
}

const COMBINERS: Partial<Record<AtomicKind, Combiner>> = {
  [Atomic.Add]: combiner(Op.Add, 0),
  [Atomic.And]: combiner(Op.And, -1),
  [Atomic.Or]: combiner(Op.Or, 0),
  [Atomic.Xor]: combiner(Op.Xor, 0),
  [Atomic.Min]: combiner(Op.Min, 2 ** 31 - 1),
  [Atomic.Max]: combiner(Op.Max, -(2 ** 31)),
  [Atomic.MinU]: combiner(Op.MinU, -1),
  [Atomic.MaxU]: combiner(Op.MaxU, 0),
  addFloat: combiner(Op.Add, -0),
  minFloat: { combine: minNumber, identity: NaN },
  maxFloat: { combine: maxNumber, identity: NaN },
};

const IDEMPOTENT = [Atomic.And, Atomic.Or, Atomic.Min, Atomic.Max, Atomic.MinU, Atomic.MaxU];

function updated(b: Builder, kind: AtomicKind, old: Node, [value, comparator]: Node[]): Node {
  if (kind === 'compareExchange') return b.select(b.eq(old, comparator), value, old);
  return COMBINERS[kind]?.combine(b, old, value) ?? value;
}

/** For the atomics that the CPU has no instruction for. */
function updateByRetrying(b: Builder, node: Node, address: Node, operands: Node[]): Node {
  const seen = b.variable(b.asInt(b.load(node.type, address, 0, Access.Volatile)));
  b.loop((done) => {
    const expected = seen.get();
    const value = updated(b, node.data as AtomicKind, b.asFloat(expected), operands);
    seen.set(b.compareExchange(address, expected, b.asInt(value)));
    b.jumpIf(b.eq(seen.get(), expected), done);
  });
  return b.asFloat(seen.get());
}

/** Most minima, maxima and flags change nothing, and a read leaves the line in every core's cache. */
function updateIfChanging(b: Builder, node: Node, address: Node, value: Node): Node {
  const kind = node.data as Atomic;
  const old = b.variable(b.load(node.type, address, 0, Access.Volatile));
  b.rarely(b.ne(updated(b, kind, old.get(), [value]), old.get()), () => {
    old.set(b.atomic(kind, address, value));
  });
  return old.get();
}

function update(b: Builder, node: Node, address: Node, operands: Node[]): Node {
  const kind = node.data as AtomicKind;
  const [value, comparator] = operands;
  if (node.aux & RegionFlags.ThreadLocal) {
    const old = b.load(node.type, address);
    b.store(address, 0, updated(b, kind, old, operands));
    return old;
  }
  if (kind === 'compareExchange') return b.compareExchange(address, comparator, value);
  if (typeof kind !== 'number') return updateByRetrying(b, node, address, operands);
  const maySkip = node.aux & RegionFlags.Relaxed && IDEMPOTENT.includes(kind);
  return maySkip ? updateIfChanging(b, node, address, value) : b.atomic(kind, address, value);
}

/** Makes one update, and gives the old value. */
type Update = (address: Node, operands: Node[]) => Node;

function updateEachLane(site: AccessSite, node: Node, apply: Update): Node {
  const { b, state, part, group } = site;
  const operands = node.args.slice(3).map((arg) => state.operand(arg, part));
  const offsets = site.offsets();
  const result = b.variable(b.constant(vectorOf(node.type), 0));
  b.forEachLane(site.allowedLanes(group.start) ?? b.bool(true), (lane) => {
    const offset = b.convert(b.extract(offsets, lane), Type.I64);
    const address = b.add(b.add(b.extract(site.base, lane), offset), group.start);
    const values = operands.map((operand) => b.extract(operand, lane));
    const old = apply(address, values);
    if (state.divergence.isUsed(node)) result.set(b.insert(result.get(), lane, old));
  });
  return result.get();
}

/** Combines the lanes of subgroups that share an address, and makes one update, as if they had gone in rising order. */
function updateTogether(
  sites: readonly AccessSite[],
  node: Node,
  { combine, identity }: Combiner,
  apply: Update,
): Node[] {
  const [site] = sites;
  const { b, state, group } = site;
  const neutral = b.constant(vectorOf(node.type), identity);
  const shifted = (vector: Node, by: number): Node =>
    b.shuffle(vector, neutral, (lane) => (lane >= by ? lane - by : lane + LANES));
  const scans = sites.map(({ part }) => {
    let running = b.select(state.mask(part), state.vector(node.args[3], part), neutral);
    for (let by = 1; by < LANES; by *= 2) running = combine(b, running, shifted(running, by));
    return running;
  });
  const totals = scans.map((scan) => b.extract(scan, LANES - 1));
  const old = b.variable(b.constant(node.type, 0));
  // Of all the subgroups together, some lane is always active.
  const isActive = sites.length === state.parts ? undefined : state.partIsActive(site.part);
  state.when(state.both(site.inBounds(group.start), isActive), () => {
    const total = totals.reduce((all, each) => combine(b, all, each));
    old.set(apply(b.add(site.address(), group.start), [total]));
  });
  return scans.map((scan, index) => {
    const before = totals.slice(0, index).reduce((all, each) => combine(b, all, each), old.get());
    return combine(b, before, shifted(scan, 1));
  });
}

export function emitAtomic(state: LaneState, node: Node, pendingAdds?: PendingAdds): void {
  const { b } = state;
  const apply: Update = (address, operands) => {
    if (!pendingAdds || !(node.aux & RegionFlags.Deferred))
      return update(b, node, address, operands);
    pendingAdds.add(address, operands[0]);
    return b.i32(0);
  };
  const group = new AccessGroup(node);
  // Floats that are combined first round otherwise, which the values that they return would show.
  const combines = node.type === Type.F32 ? !state.divergence.isUsed(node) : node.type === Type.I32;
  const together = combines ? COMBINERS[node.data as AtomicKind] : undefined;
  const sites = state.eachPart((part) => new AccessSite(state, group, part));
  if (!together || !sites[0].oneAddress) {
    return state.set(
      node,
      sites.map((site) => updateEachLane(site, node, apply)),
    );
  }
  const isCommon = [group.base, group.size, group.offset].every((each) => state.shape(each).common);
  const sharers = isCommon ? [sites] : sites.map((site) => [site]);
  const results = sharers.flatMap((each) => updateTogether(each, node, together, apply));
  state.set(node, results);
}
