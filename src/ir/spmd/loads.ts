import type { Builder } from '../builder.ts';
import type { Node } from '../node.ts';
import { Access } from '../ops.ts';
import { loadRecords } from '../transpose.ts';
import { LANES, Type, vectorOf } from '../types.ts';
import type { AccessGroup } from './access-groups.ts';
import { AccessSite } from './access-site.ts';
import type { LaneState } from './lane-state.ts';

function loadOne(site: AccessSite, common: boolean, zeros: () => Node): Node[] {
  const { b, state, part, group } = site;
  const [{ node, displacement }] = group.members;
  const active = common ? undefined : state.partIsActive(part);
  const allowed = state.both(site.inBounds(displacement), active);
  if (!allowed) return [b.load(node.type, site.address(), displacement, site.access)];
  const address = b.select(allowed, b.add(site.address(), displacement), zeros());
  return [b.load(node.type, address, 0, site.access)];
}

function gatherEach(site: AccessSite): Node[] {
  const [base, offsets] = site.scattered();
  return site.group.members.map(({ node, displacement }) => {
    const mask = site.allowedLanes(displacement);
    return site.b.gather(node.type, base, offsets, displacement, site.access, mask);
  });
}

function loadMasked(site: AccessSite): Node[] {
  const origin = site.address(site.state.held(site.group.offset, site.part));
  return site.group.members.map(({ node, displacement }) => {
    const mask = site.allowedLanes(displacement);
    return site.b.load(vectorOf(node.type), origin, displacement, site.access, mask);
  });
}

function pickMembers({ b, group }: AccessSite, words: readonly Node[]): Node[] {
  return group.members.map(({ node, displacement }) =>
    b.bitcast(words[(displacement - group.start) / 4], node.type),
  );
}

/** The even and the odd words of sixteen. */
function loadPairs(b: Builder, origin: Node, offset: number): Node[] {
  const halves = (first: number): Node =>
    b.loadHalves(Type.F32, b.add(origin, first), b.add(origin, first + 32), offset);
  const [low, high] = [halves(0), halves(16)];
  return [0, 1].map((word) =>
    b.shuffle(low, high, (lane) => (lane & 4) + (lane & 1) * 2 + word + (lane & 2 ? LANES : 0)),
  );
}

/** Needs every lane's address to be valid. May read up to 12 bytes past a lane's last word. */
function loadRun(site: AccessSite, origin: Node, stride: number): Node[] {
  const { b, group, access } = site;
  if (stride === 0 || stride === group.bytes) {
    return group.members.map(({ node, displacement }) => {
      const type = stride === 0 ? node.type : vectorOf(node.type);
      return b.splat(b.load(type, origin, displacement, access));
    });
  }
  if (stride === 8 && group.end - group.start <= 8) {
    return pickMembers(site, loadPairs(b, origin, group.start));
  }
  return pickMembers(
    site,
    loadRecords(b, Type.F32, site.runAddresses(origin, stride), group.start),
  );
}

function either(
  b: Builder,
  group: AccessGroup,
  condition: Node | undefined,
  fast: () => Node[],
  slow: () => Node[],
): Node[] {
  if (!condition) return fast();
  const results = group.members.map(({ node }) => b.variable(b.constant(vectorOf(node.type), 0)));
  const keep = (values: Node[]): void => values.forEach((value, i) => results[i].set(value));
  b.rarely(
    b.not(condition),
    () => keep(slow()),
    () => keep(fast()),
  );
  return results.map((result) => result.get());
}

function loadLanes(site: AccessSite): Node[] {
  const { b, state, group, stride } = site;
  const transposable = group.bytes === 4 && !(site.access & Access.Volatile);
  const contiguous = stride === group.bytes && site.strideIsCertain;
  const slow = (): Node[] => (contiguous ? loadMasked(site) : gatherEach(site));
  if (contiguous && !site.checked && group.bytes >= 4) return slow();
  if (stride !== undefined && (stride === 0 || stride === group.bytes || transposable)) {
    const { origin, condition } = site.run(stride);
    const usable = state.both(condition, site.allActive());
    return either(b, group, usable, () => loadRun(site, origin, stride), slow);
  }
  if (group.members.length < 2) return slow();
  const { addresses, condition } = site.records();
  const fast = (): Node[] => pickMembers(site, loadRecords(b, Type.F32, addresses(), group.start));
  return either(b, group, condition, fast, slow);
}

/** Builds a group of loads. `zeros` gives the address of eight bytes of zeros. */
export function emitLoads(state: LaneState, group: AccessGroup, zeros: () => Node): void {
  const { common } = state.shape(group.members[0].node);
  const parts = state.eachPart((part) => {
    const site = new AccessSite(state, group, part);
    return site.oneAddress ? loadOne(site, common, zeros) : loadLanes(site);
  }, common);
  group.members.forEach(({ node }, index) => {
    state.set(
      node,
      parts.map((values) => values[index]),
    );
  });
}
