import { Node } from '../node.ts';
import { Atomic, Op } from '../ops.ts';
import { type Bits, evaluateLane } from '../semantics/lane.ts';
import { type Lanes, makeLanes } from '../semantics/vector.ts';
import { ATOMIC_OPERATIONS, narrowBytes } from '../traits.ts';
import { elementBytes, isWide, LANES, scalarOf, Type } from '../types.ts';
import type { Machine } from './machine.ts';

const HALF = LANES / 2;

function read(machine: Machine, address: number, bytes: number): Bits {
  const view = machine.view(address, bytes);
  if (bytes === 8) return view.getBigInt64(0, true);
  if (bytes === 4) return view.getInt32(0, true);
  return bytes === 2 ? view.getUint16(0, true) : view.getUint8(0);
}

function write(machine: Machine, address: number, bytes: number, bits: Bits): void {
  const view = machine.view(address, bytes);
  if (typeof bits === 'bigint') view.setBigInt64(0, bits, true);
  else if (bytes === 4) view.setInt32(0, bits, true);
  else if (bytes === 2) view.setInt16(0, bits, true);
  else view.setInt8(0, bits);
}

/** Where each lane of an access lies. */
function locateLanes(
  { op, imm }: Node,
  operands: readonly Lanes[],
  bytes: number,
): (lane: number) => number {
  const [[base], second] = operands;
  if (op === Op.Load || op === Op.Store) return (lane) => Number(base) + imm + lane * bytes;
  if (op === Op.Gather || op === Op.Scatter) {
    return (lane) => Number(BigInt.asIntN(64, BigInt(base) + BigInt(second[lane]))) + imm;
  }
  return (lane) => Number(lane < HALF ? base : second[0]) + imm + (lane % HALF) * bytes;
}

/** Runs a Load, LoadHalves or Gather. */
export function runRead(machine: Machine, node: Node, operands: readonly Lanes[]): Lanes {
  const { type } = node;
  const bytes = narrowBytes(node.aux) || elementBytes(type);
  const locate = locateLanes(node, operands, bytes);
  const mask: Lanes | undefined = operands[node.op === Op.Load ? 1 : 2];
  return makeLanes(type, (lane) => {
    if (mask?.[lane] === 0) return isWide(type) ? 0n : 0;
    const bits = read(machine, locate(lane), bytes);
    return scalarOf(type) === Type.Bool ? Number(bits !== 0) : bits;
  });
}

/** Runs a Store, StoreHalves or Scatter. */
export function runWrite(machine: Machine, node: Node, operands: readonly Lanes[]): void {
  const valueIndex = node.op === Op.Store ? 1 : 2;
  const { type } = node.args[valueIndex];
  const bytes = narrowBytes(node.aux) || elementBytes(type);
  const locate = locateLanes(node, operands, bytes);
  const mask: Lanes | undefined = operands[valueIndex + 1];
  operands[valueIndex].forEach((bits, lane) => {
    if (mask?.[lane] !== 0) write(machine, locate(lane), bytes, type === Type.Mask ? -bits : bits);
  });
}

/** Runs an Atomic or a CompareExchange. Interpreted code runs on one thread at a time. */
export function runAtomic(
  machine: Machine,
  node: Node,
  [[base], [value], other]: readonly Lanes[],
): Lanes {
  const bytes = elementBytes(node.type);
  const old = read(machine, Number(base), bytes);
  let updated = value;
  if (node.op === Op.CompareExchange) {
    updated = old === value ? other[0] : old;
  } else if (node.imm !== Atomic.Exchange) {
    const operation = new Node(0, ATOMIC_OPERATIONS[node.imm], node.type, [node.args[1]], 0, 0);
    updated = evaluateLane(operation, old, value, value);
  }
  write(machine, Number(base), bytes, updated);
  return [old];
}
