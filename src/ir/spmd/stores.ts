import type { Node } from '../node.ts';
import { storeRecords } from '../transpose.ts';
import { isVector, LANES, Type } from '../types.ts';
import { type AccessGroup, type GroupMember, RECORD_BYTES } from './access-groups.ts';
import { AccessSite } from './access-site.ts';
import type { LaneState } from './lane-state.ts';

function valueOf({ state, part }: AccessSite, { node }: GroupMember): Node {
  return state.vector(node.args[3], part);
}

function storeOne(site: AccessSite): void {
  const { b, state, part } = site;
  const [{ node, displacement }] = site.group.members;
  state.when(state.both(site.inBounds(displacement), state.partIsActive(part)), () => {
    const value = state.operand(node.args[3], part);
    const last = isVector(value.type) ? b.extract(value, state.lastActiveLane(part)) : value;
    b.store(site.address(), displacement, last, site.access);
  });
}

function scatterEach(site: AccessSite): void {
  const { b } = site;
  const [base, offsets] = site.scattered();
  for (const member of site.group.members) {
    const mask = site.allowedLanes(member.displacement) ?? b.bool(true);
    b.scatter(base, offsets, member.displacement, valueOf(site, member), mask, site.access);
  }
}

function storeMasked(site: AccessSite): void {
  const [member] = site.group.members;
  const origin = site.address(site.state.held(site.group.offset, site.part));
  const mask = site.allowedLanes(member.displacement);
  site.b.store(origin, member.displacement, valueOf(site, member), site.access, mask);
}

/** The group's values in the order of their addresses. */
function wordsOf(site: AccessSite): Node[] {
  return [...site.group.members]
    .sort((a, b) => a.displacement - b.displacement)
    .map((member) => site.b.bitcast(valueOf(site, member), Type.F32));
}

function storePairs(site: AccessSite, origin: Node): void {
  const { b } = site;
  const [even, odd] = wordsOf(site);
  for (const half of [0, 1]) {
    const source = (lane: number): number =>
      (lane & 4) + half * 2 + ((lane & 2) >> 1) + (lane & 1 ? LANES : 0);
    const low = b.add(origin, half * 16);
    b.storeHalves(low, b.add(low, 32), site.group.start, b.shuffle(even, odd, source));
  }
}

/** How a run of active lanes is stored, if there is a better way than a scatter. */
function runStorer(site: AccessSite, stride: number): ((origin: Node) => void) | undefined {
  const { b, group } = site;
  const filled = group.members.length * group.bytes;
  if (filled !== group.end - group.start) return undefined;
  if (group.members.length === 1) {
    if (stride !== group.bytes) return undefined;
    return (origin) => b.store(origin, group.start, valueOf(site, group.members[0]), site.access);
  }
  if (filled === 8 && stride === 8) return (origin) => storePairs(site, origin);
  if (filled !== RECORD_BYTES) return undefined;
  return (origin) => storeRecords(b, site.runAddresses(origin, stride), group.start, wordsOf(site));
}

function storeLanes(site: AccessSite): void {
  const { b, state, group, stride } = site;
  const contiguous = stride === group.bytes && site.strideIsCertain;
  const slow = (): void => (contiguous ? storeMasked(site) : scatterEach(site));
  // A masked store is many times slower than a plain one on some CPUs, so it is the exception.
  const either = (condition: Node | undefined, fast: () => void): void =>
    condition ? b.rarely(b.not(condition), slow, fast) : fast();

  const storeRun = stride ? runStorer(site, stride) : undefined;
  if (stride && storeRun) {
    const { origin, condition } = site.run(stride);
    either(state.both(condition, site.allActive()), () => storeRun(origin));
  } else if (group.members.length * group.bytes === RECORD_BYTES) {
    const { addresses, condition } = site.records();
    either(condition, () => storeRecords(b, addresses(), group.start, wordsOf(site)));
  } else {
    slow();
  }
}

export function emitStores(state: LaneState, group: AccessGroup): void {
  state.eachPart((part) => {
    const site = new AccessSite(state, group, part);
    if (site.oneAddress) storeOne(site);
    else storeLanes(site);
  });
}
