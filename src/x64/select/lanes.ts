import { constantValue, type Node } from '../../ir/node.ts';
import { Op, Packed } from '../../ir/ops.ts';
import { possibleBits } from '../../ir/passes/known-bits.ts';
import { narrowBytes } from '../../ir/traits.ts';
import { isFloat, isWide, LANES, Type } from '../../ir/types.ts';
import { General } from '../general-forms.ts';
import { Address, Origin, type Value } from '../machine.ts';
import { packedForms, Vector } from '../vector-forms.ts';
import { computeFlags, maskFromBool } from './conditions.ts';
import { type Selection, sized } from './selection.ts';
import { selectShuffle, shuffleBytes, swizzle } from './shuffles.ts';

const LANE_BITS = [1, 2, 4, 8, 16, 32, 64, 128];

/** A scalar I32 or I64 in every lane. */
export function broadcastInteger(s: Selection, node: Node): Value {
  const form = sized(Vector.broadcast, node.type);
  if (s.isMovableLoad(node) && narrowBytes(node.aux) === 0) {
    return s.op(form, null, s.addressOf(node.args[0], node.imm));
  }
  if (node.op === Op.Extract && node.type === Type.I32 && s.isNear(node))
    return broadcastLane(s, node);
  return s.op(form, null, s.op(sized(Vector.fromGeneral, node.type), null, s.use(node)));
}

/** The 32-bit lane that an Extract names, in every lane. */
function broadcastLane(s: Selection, { args }: Node): Value {
  const [vector, lane] = args;
  if (lane.op === Op.Const)
    return swizzle(s, s.use(vector), new Array(LANES).fill(lane.imm & (LANES - 1)));
  const lanes = s.op(Vector.broadcast, null, s.op(Vector.fromGeneral, null, s.use(lane)));
  return s.op(Vector.permute, lanes, s.use(vector));
}

/** Where a lane lies in the vector's slot. One store and a load for each lane beat register moves. */
export function constantLaneAddress(s: Selection, vector: Node, lane: number): Address {
  const isPair = isWide(vector.type);
  const address = new Address(null, isPair ? (lane & 1) * 8 + (lane & 4) * 4 : lane * 4);
  address.owner = s.register(vector, isPair ? (lane >> 1) & 1 : 0);
  return address;
}

/** Where the lane that an Extract names lies. The lane of a 64-bit vector is constant. */
export function laneAddress(s: Selection, { args }: Node): Address {
  const [vector, lane] = args;
  if (lane.op === Op.Const) return constantLaneAddress(s, vector, lane.imm & (LANES - 1));
  const address = new Address(null, 0);
  const owner = s.use(vector);
  address.owner = owner.origin === Origin.Computed ? owner : s.op(Vector.load, null, owner);
  const isInRange = (possibleBits(lane) & -LANES) === 0;
  address.index = isInRange
    ? s.use(lane)
    : s.op(General.andImmediate, s.use(lane), null, LANES - 1);
  address.shift = 2;
  return address;
}

function extract(s: Selection, node: Node): Value {
  const { type, args } = node;
  if (type === Type.F32 && args[1].op === Op.Const) return broadcastLane(s, node);
  if (isFloat(type)) return s.op(sized(Vector.broadcast, type), null, laneAddress(s, node));
  const word =
    constantValue(args[1]) === 0 && args[0].mark < LANES
      ? s.op(sized(Vector.toGeneral, type), s.use(args[0]), null)
      : s.op(sized(General.load, type), null, laneAddress(s, node));
  return type === Type.Bool ? s.op(General.andImmediate, word, null, 1) : word;
}

function packed(s: Selection, { imm, args }: Node): Value {
  const form = packedForms[imm as Packed];
  if (imm < Packed.Shl16 || imm > Packed.ShrS16) return s.binary(form, args[0], args[1]);
  return s.op(form, null, s.use(args[0]), args[1].imm & 15);
}

/** The operations from Splat to ShuffleBytes. Lowering leaves no Insert. */
export function selectLanes(s: Selection, node: Node): Value {
  const a = node.args[0];
  switch (node.op) {
    case Op.Splat:
      return a.type === Type.Bool ? maskFromBool(s, a) : broadcastInteger(s, a);
    case Op.Extract:
      return extract(s, node);
    case Op.Shuffle:
      return selectShuffle(s, node);
    case Op.Permute:
      return s.binary(Vector.permute, node.args[1], a);
    case Op.MaskBits:
      return s.op(Vector.signBits, null, s.use(a));
    case Op.BitsToMask: {
      const bits = s.vectorConstant(LANE_BITS);
      return s.op(Vector.equal, s.op(Vector.and, broadcastInteger(s, a), bits), bits);
    }
    case Op.Packed:
      return packed(s, node);
    case Op.ShuffleBytes:
      return shuffleBytes(s, s.use(a), node.data as number[]);
    default:
      return s.op(General.setIf, null, null, computeFlags(s, node));
  }
}
