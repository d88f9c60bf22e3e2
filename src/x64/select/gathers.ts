import type { Node } from '../../ir/node.ts';
import { Op } from '../../ir/ops.ts';
import { possibleBits } from '../../ir/passes/known-bits.ts';
import { isWide, Type } from '../../ir/types.ts';
import type { Form } from '../form.ts';
import { General } from '../general-forms.ts';
import type { Address, Value } from '../machine.ts';
import { Vector } from '../vector-forms.ts';
import { baseAddress } from './addresses.ts';
import { constantLaneAddress } from './lanes.ts';
import { joinWords, lanesOfPart, mergeParts } from './pairs.ts';
import { immediateOf, type Part, type Selection, sized } from './selection.ts';

const ALL_LANES = [0, 1, 2, 3, 4, 5, 6, 7];
const LANES_OF_PART = [
  [0, 1, 4, 5],
  [2, 3, 6, 7],
];

/** The amount, if 32-bit offsets are a shift that an address can do because it cannot overflow. */
function foldedShift(offsets: Node): number {
  if (offsets.op !== Op.Shl || offsets.type !== Type.VI32) return 0;
  const count = immediateOf(offsets.args[1]) ?? 0;
  return count <= 3 && Math.clz32(possibleBits(offsets.args[0])) > count ? count : 0;
}

/** A broadcast from memory needs only a load unit, and a blend goes to any vector unit. */
function loadEachLane(
  s: Selection,
  type: Type,
  offsets: Node,
  part: Part,
  at: (index: Value) => Address,
): Value {
  const lanes = isWide(type) ? LANES_OF_PART[part] : ALL_LANES;
  const readOffset = isWide(offsets.type) ? General.load.wide : General.signExtend;
  let result: Value | null = null;
  for (let i = 0; i < lanes.length; i++) {
    const index = s.op(readOffset, null, constantLaneAddress(s, offsets, lanes[i]));
    const loaded = s.op(sized(Vector.broadcast, type), null, at(index));
    result =
      result === null
        ? loaded
        : s.op(Vector.blend, result, loaded, isWide(type) ? 3 << (2 * i) : 1 << i);
  }
  return result!;
}

/** The gather instructions are slow on many CPUs, so only masked reads use them. */
export function selectGather(s: Selection, { type, args, imm }: Node, part: Part): Value {
  const shift = foldedShift(args[1]);
  const offsets = shift > 0 ? args[1].args[0] : args[1];
  const at = (index: Value): Address => {
    const address = baseAddress(s, args[0], imm);
    address.index = index;
    address.shift = shift;
    return address;
  };
  if (args.length === 2) return loadEachLane(s, type, offsets, part, at);

  const mask = s.use(args[2]);
  const emit = (form: Form, index: Value, lanes: Value): Value => {
    const instruction = s.add(form, null, at(index));
    instruction.c = lanes;
    return instruction.result!;
  };
  if (isWide(type)) {
    const lanes = joinWords(s, mask, mask, part);
    if (isWide(offsets.type)) return emit(Vector.gatherFar.wide, s.use(offsets, part), lanes);
    return emit(Vector.gather.wide, lanesOfPart(s, s.use(offsets), part), lanes);
  }
  if (!isWide(offsets.type)) return emit(Vector.gather, s.use(offsets), mask);
  const [first, second] = [0, 1].map((half) =>
    emit(Vector.gatherFar, s.use(offsets, half), lanesOfPart(s, mask, half)),
  );
  return mergeParts(s, first, second);
}
