import type { Node } from '../../ir/node.ts';
import { Access, Atomic, Op } from '../../ir/ops.ts';
import { narrowBytes } from '../../ir/traits.ts';
import { isFloat, isVector, isWide, Type } from '../../ir/types.ts';
import { Control } from '../form.ts';
import { General } from '../general-forms.ts';
import { Origin, Value, VECTOR_BYTES } from '../machine.ts';
import { Vector } from '../vector-forms.ts';
import { selectGather } from './gathers.ts';
import { crossHalves } from './pairs.ts';
import { immediateOf, type Part, type Selection, sized } from './selection.ts';
import { narrowLanes } from './shuffles.ts';

/** By the narrowed size in bytes. */
const scalarLoads = [General.load, General.loadByte, General.loadShort];
const vectorLoads = [Vector.load, Vector.widenBytes, Vector.widenShorts];
const scalarStores = [General.store, General.storeByte, General.storeShort];

function load(s: Selection, { type, args, imm, aux }: Node, part: Part): Value {
  if (isVector(type) && isWide(type)) {
    const half = part * (VECTOR_BYTES / 2);
    const low = s.op(Vector.loadHalf, null, s.addressOf(args[0], imm + half));
    return s.op(Vector.insertHalf, low, s.addressOf(args[0], imm + VECTOR_BYTES + half), 1);
  }
  const address = s.addressOf(args[0], imm);
  if (args.length > 1) return s.op(Vector.loadMasked, s.use(args[1]), address);
  if (isVector(type)) return s.op(vectorLoads[narrowBytes(aux)], null, address);
  return s.op(
    sized(isFloat(type) ? Vector.broadcast : scalarLoads[narrowBytes(aux)], type),
    null,
    address,
  );
}

function storeScalar(s: Selection, { args, imm, aux }: Node): void {
  const value = args[1];
  const address = s.addressOf(args[0], imm);
  const constant =
    narrowBytes(aux) !== 0 || value.type === Type.F64 ? undefined : immediateOf(value);
  const form = isFloat(value.type) ? Vector.storeLane : scalarStores[narrowBytes(aux)];
  if (constant === undefined) s.add(sized(form, value.type), s.use(value), address);
  else s.add(sized(General.storeImmediate, value.type), null, address, constant);
}

function storeVector(s: Selection, { args, imm, aux }: Node): void {
  const [base, value] = args;
  const form = aux & Access.Streaming ? Vector.storeStreaming : Vector.store;
  const bytes = narrowBytes(aux);
  if (isWide(value.type)) {
    for (let half = 0; half < 2; half++) {
      const lanes = crossHalves(s, s.use(value, 0), s.use(value, 1), half);
      s.add(form, lanes, s.addressOf(base, imm + half * VECTOR_BYTES));
    }
  } else if (args.length > 2) {
    const mask = s.use(args[2]);
    s.add(Vector.storeMasked, s.use(value), s.addressOf(base, imm)).c = mask;
  } else if (bytes !== 0) {
    const narrowStore = bytes === 1 ? Vector.storeLane.wide : Vector.storeHalf;
    s.add(narrowStore, narrowLanes(s, s.use(value), bytes), s.addressOf(base, imm));
  } else {
    s.add(form, s.use(value), s.addressOf(base, imm));
  }
}

function call(s: Selection, { type, args }: Node): Value | null {
  const values = args.map((arg) => s.use(arg));
  const instruction = s.add(Control.call, null, null);
  instruction.args = values;
  if (type === Type.Void) return null;
  instruction.result = new Value(false, Origin.Computed);
  return type === Type.I64 ? instruction.result : s.op(General.load, null, instruction.result);
}

/** The operations from Load to Call. Lowering leaves no Scatter, and of the atomics only two. */
export function selectMemory(s: Selection, node: Node, part: Part): Value | null {
  const { type, args, imm } = node;
  switch (node.op) {
    case Op.Load:
      return load(s, node, part);
    case Op.Store:
      (isVector(args[1].type) ? storeVector : storeScalar)(s, node);
      return null;
    case Op.LoadHalves: {
      const low = s.op(Vector.loadHalf, null, s.addressOf(args[0], imm));
      return s.op(Vector.insertHalf, low, s.addressOf(args[1], imm), 1);
    }
    case Op.StoreHalves: {
      const value = s.use(args[2]);
      s.add(Vector.storeHalf, value, s.addressOf(args[0], imm));
      return s.op(Vector.storeHighHalf, value, s.addressOf(args[1], imm), 1);
    }
    case Op.Gather:
      return selectGather(s, node, part);
    case Op.Atomic: {
      const form = imm === Atomic.Add ? General.exchangeAdd : General.exchange;
      return s.op(sized(form, type), s.use(args[1]), s.addressOf(args[0], 0));
    }
    case Op.CompareExchange: {
      const value = s.use(args[2]);
      const exchange = s.add(
        sized(General.compareExchange, type),
        s.use(args[1]),
        s.addressOf(args[0], 0),
      );
      exchange.c = value;
      return exchange.result;
    }
    case Op.Fence:
      return s.op(General.fence, null, null);
    case Op.Prefetch:
      return s.op(
        node.aux ? General.prefetchForWrite : General.prefetch,
        null,
        s.addressOf(args[0], imm),
      );
    case Op.Call:
      return call(s, node);
    default:
      throw new TypeError(`${Op[node.op]} must be lowered before it reaches the back end`);
  }
}
