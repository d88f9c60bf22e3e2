import { constantValue, type Node } from '../../ir/node.ts';
import { Type } from '../../ir/types.ts';
import { ShaderError } from '../error.ts';
import { StorageClass } from '../spirv/enums.ts';
import { Spv } from '../spirv/opcodes.ts';
import { checkIndex } from './checks.ts';
import type { Handlers, Operation } from './operation.ts';
import { displace, openBuffer, placeOfRegion, stepInto } from './regions.ts';
import type { SpirvType } from './types.ts';
import type { DescriptorPlace, LocalPlace, Value } from './value.ts';

/** A pointer partway along an access chain. Its type is already the result's. */
interface Cursor {
  readonly pointer: Value;
  readonly pointee: SpirvType;
}

function stepLocal(op: Operation, from: Cursor, place: LocalPlace, operand: number): Cursor {
  const { b } = op;
  const { pointer, pointee } = from;
  const index = op.index(operand);
  const known = pointee.kind === 'struct' ? op.constant(operand) : constantValue(index);
  const last = Math.max(pointee.length - 1, 0);
  if (known !== undefined) {
    const [part, leaf] = pointee.part(pointee.isSequence ? Math.min(known >>> 0, last) : known);
    return { pointer: { ...pointer, place: { ...place, leaf: place.leaf + leaf } }, pointee: part };
  }
  const [element] = pointee.part(0);
  checkIndex(op.context, index, pointee.length);
  if (pointee === place.storage.vertexArray) {
    return { pointer: { ...pointer, nodes: [pointer.nodes[0], index] }, pointee: element };
  }
  const step = element.leafCount;
  let { choices } = place;
  if (place.storage.selects && step > 0) {
    const steps = Array.from({ length: pointee.length }, (_, i) => i * step);
    choices = choices.flatMap((choice) => steps.map((leaf) => choice + leaf));
  }
  // The index is kept in range, so that no invocation can reach outside its own variable.
  const [leaves, ...vertex] = pointer.nodes;
  const nodes = [displace(b, leaves, b.mul(b.minU(index, last), step)), ...vertex];
  return { pointer: { ...pointer, nodes, place: { ...place, choices } }, pointee: element };
}

/** Moves a pointer into a region by some bytes, times the index operand if there is one. */
function advance(op: Operation, pointer: Value, bytes: number, operand?: number): Node[] {
  const { b } = op;
  const nodes = [...pointer.nodes];
  const at = pointer.type.isPhysicalPointer ? 0 : 1;
  let distance = b.constant(nodes[at].type, bytes);
  if (operand !== undefined) {
    const [index] = at === 0 ? op.signedNodes(operand) : [op.index(operand)];
    distance = b.mul(b.convert(index, distance.type), distance);
  }
  nodes[at] = displace(b, nodes[at], distance);
  return nodes;
}

function stepRegion(op: Operation, { pointer, pointee }: Cursor, operand: number): Cursor {
  const { type } = pointer;
  const outer = placeOfRegion(op.context, pointer);
  if (pointee.kind === 'struct') {
    const { type: member, offset, matrices } = pointee.member(op.constant(operand));
    const place = { ...outer, matrices };
    return { pointer: { type, nodes: advance(op, pointer, offset), place }, pointee: member };
  }
  const [stride, place] = stepInto(pointee, outer);
  const nodes = advance(op, pointer, stride, operand);
  return { pointer: { type, nodes, place }, pointee: pointee.element };
}

function descriptorCount(type: SpirvType): number {
  return type.kind === 'array' ? type.length * descriptorCount(type.element) : 1;
}

function stepDescriptor(
  op: Operation,
  from: Cursor,
  place: DescriptorPlace,
  operand: number,
): Cursor {
  const { b } = op;
  const { type, nodes } = from.pointer;
  if (from.pointee.kind !== 'array') throw new ShaderError('a descriptor has no parts');
  const pointee = from.pointee.element;
  checkIndex(op.context, op.index(operand), from.pointee.length, place.binding);
  const index = displace(b, nodes[1], b.mul(op.index(operand), descriptorCount(pointee)));
  if (pointee.kind === 'array' || type.storage === StorageClass.UniformConstant) {
    return { pointer: { type, nodes: [nodes[0], index, nodes[2]], place }, pointee };
  }
  return { pointer: openBuffer(op.context, type, place.binding, index, pointee, false), pointee };
}

/** Steps into an array of buffers that was chosen as the shader runs: into each that it may be. */
function stepChosenDescriptor(op: Operation, from: Cursor, operand: number): Cursor | undefined {
  const { b, context } = op;
  const [handle] = from.pointer.nodes;
  let chosen: Cursor | undefined;
  for (const [index, binding] of context.bindings.entries()) {
    if (binding.type !== from.pointee || binding.type.element.kind !== 'struct') continue;
    const { pointer, pointee } = stepDescriptor(op, from, { kind: 'descriptor', binding }, operand);
    const others = chosen?.pointer.nodes ?? pointer.nodes;
    const nodes = pointer.nodes.map((node, i) => b.select(b.eq(handle, index), node, others[i]));
    chosen = { pointer: { type: pointer.type, nodes }, pointee };
  }
  return chosen;
}

function followChain(op: Operation, start: Value, firstIndex: number): Value {
  if (start.type.kind !== 'pointer' || start.type.storage !== op.type.storage) {
    throw new ShaderError("the base is not a pointer of the result's storage class");
  }
  let cursor: Cursor = { pointer: { ...start, type: op.type }, pointee: start.type.element };
  for (let operand = firstIndex; operand < op.count; operand++) {
    const { place } = cursor.pointer;
    if (place?.kind === 'local') cursor = stepLocal(op, cursor, place, operand);
    else if (place?.kind === 'descriptor') cursor = stepDescriptor(op, cursor, place, operand);
    else if (place || op.type.storage !== StorageClass.StorageBuffer)
      cursor = stepRegion(op, cursor, operand);
    else cursor = stepChosenDescriptor(op, cursor, operand) ?? stepRegion(op, cursor, operand);
  }
  if (op.type.kind !== 'pointer' || cursor.pointee.leafCount !== op.type.element.leafCount) {
    throw new ShaderError("the indices do not lead to the result's type");
  }
  return cursor.pointer;
}

function strideOf({ type }: Value): number {
  return type.stride || type.element.size;
}

function pointerAccessChain(op: Operation): Value {
  const base = op.value(0);
  const place = placeOfRegion(op.context, base);
  const nodes = advance(op, base, strideOf(base), 1);
  return followChain(op, { type: base.type, nodes, place }, 2);
}

function arrayLength(op: Operation): Node[] {
  const { b } = op;
  const [, offset, size] = op.nodes(0);
  const member = op.value(0).type.element.member(op.word(1));
  const start = b.add(offset, member.offset);
  return [b.divU(b.sub(b.maxU(size, start), start), member.type.stride)];
}

function addressOf(op: Operation, operand: number): Node {
  const [base, offset] = op.nodes(operand);
  return offset ? op.b.add(base, op.b.convert(offset, Type.I64)) : base;
}

function difference(op: Operation): Node[] {
  const { b } = op;
  const elements = b.div(b.sub(addressOf(op, 0), addressOf(op, 1)), strideOf(op.value(0)));
  return op.narrow([b.convert(elements, op.type.leaves[0])]);
}

export const pointerHandlers: Handlers = {
  [Spv.AccessChain]: (op) => followChain(op, op.value(0), 1),
  [Spv.InBoundsAccessChain]: (op) => followChain(op, op.value(0), 1),
  [Spv.PtrAccessChain]: pointerAccessChain,
  [Spv.ArrayLength]: arrayLength,
  [Spv.PtrEqual]: (op) => [op.b.eq(addressOf(op, 0), addressOf(op, 1))],
  [Spv.PtrNotEqual]: (op) => [op.b.ne(addressOf(op, 0), addressOf(op, 1))],
  [Spv.PtrDiff]: difference,
};
