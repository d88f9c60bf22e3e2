import type { Node } from '../node.ts';
import { Op } from '../ops.ts';
import { isLaneWise } from '../traits.ts';
import { isVector, LANES, Type } from '../types.ts';
import { type Bits, evaluateLane } from './lane.ts';
import { evaluatePacked, evaluateShuffleBytes } from './packed.ts';

/** The lanes of a value. A scalar has one. */
export type Lanes = readonly Bits[];

export function makeLanes(type: Type, bitsOf: (lane: number) => Bits): Lanes {
  const lanes: Bits[] = [];
  for (let lane = 0; lane < (isVector(type) ? LANES : 1); lane++) lanes.push(bitsOf(lane));
  return lanes;
}

function laneIndex(bits: Bits): number {
  return (bits as number) & (LANES - 1);
}

/** The result of any pure operation. */
export function evaluatePure(node: Node, operands: readonly Lanes[]): Lanes {
  const { type } = node;
  const [a, b = a, c = a] = operands;
  if (isLaneWise(node.op)) {
    return makeLanes(type, (i) =>
      evaluateLane(node, a[i % a.length], b[i % b.length], c[i % c.length]),
    );
  }
  switch (node.op) {
    case Op.Splat:
      return makeLanes(type, () => a[0]);
    case Op.Extract:
      return [a[laneIndex(b[0])]];
    case Op.Insert:
      return a.map((bits, lane) => (lane === laneIndex(b[0]) ? c[0] : bits));
    case Op.Shuffle:
      return (node.data as number[]).map((source) => (source < LANES ? a : b)[source % LANES]);
    case Op.Permute:
      return b.map((source) => a[laneIndex(source)]);
    case Op.MaskBits: {
      const isSet = (bits: Bits): boolean =>
        node.args[0].type === Type.Mask ? bits !== 0 : bits < 0;
      return [a.reduce<number>((all, bits, lane) => all | (Number(isSet(bits)) << lane), 0)];
    }
    case Op.BitsToMask:
      return makeLanes(type, (lane) => ((a[0] as number) >> lane) & 1);
    case Op.Any:
      return [Number(a.includes(1))];
    case Op.All:
      return [Number(!a.includes(0))];
    case Op.Packed:
      return evaluatePacked(node.imm, a as number[], b as number[]);
    default:
      return evaluateShuffleBytes(a as number[], node.data as number[]);
  }
}
