import { constantValue, type Node } from '../../ir/node.ts';
import { Access, Op } from '../../ir/ops.ts';
import { type Region, RegionFlags } from '../../ir/spmd/intrinsics.ts';
import { Type } from '../../ir/types.ts';
import { ShaderError } from '../error.ts';
import type { BufferLookup } from '../externals.ts';
import type { Binding } from '../interface.ts';
import { Decoration, StorageClass } from '../spirv/enums.ts';
import type { Context } from './context.ts';
import type { ScopedBuilder } from './scoped-builder.ts';
import { type SpirvType, TIGHT_MATRICES } from './types.ts';
import type { RegionPlace, Value } from './value.ts';

/** The place at the start of a region of a storage class. */
export function regionPlace(
  context: Context,
  storage: StorageClass,
  access = Access.Plain,
): RegionPlace {
  const { robustBuffers, stage, listener } = context.source;
  let flags: number = access;
  if (listener?.checks && storage !== StorageClass.PhysicalStorageBuffer)
    flags |= RegionFlags.Checked;
  if (storage === StorageClass.Workgroup) {
    flags |= RegionFlags.ThreadLocal;
  } else if (storage !== StorageClass.PhysicalStorageBuffer) {
    if (robustBuffers && storage !== StorageClass.PushConstant) flags |= RegionFlags.Checked;
    // Helper invocations extrapolate their inputs, and so their indices.
    if (stage === 'fragment') flags |= RegionFlags.CheckedIfVarying;
  }
  return { kind: 'region', flags, matrices: TIGHT_MATRICES, componentStride: 0 };
}

/** A pointer to the block that a buffer descriptor names. `alone` says that it is in no array. */
export function openBuffer(
  context: Context,
  type: SpirvType,
  binding: Binding,
  index: Node,
  block: SpirvType,
  alone: boolean,
): Value {
  const { b } = context;
  const lookup: BufferLookup = {
    kind: 'buffer',
    binding,
    results: [Type.I64, Type.I32],
    keepsUniformity: true,
    hasEffects: false,
  };
  const [address, size] = b.external(lookup, [index]);
  const writable =
    type.storage === StorageClass.StorageBuffer ||
    context.module.decorations.of(block.id).has(Decoration.BufferBlock);
  // An element of an array may be left unwritten, so only a lone buffer is safe to read early.
  const readOnly = alone ? Access.Constant : Access.ReadOnly;
  const place = regionPlace(context, type.storage, writable ? Access.Plain : readOnly);
  return { type, nodes: [address, b.i32(0), size], place: { ...place, binding } };
}

export function placeOfRegion(context: Context, { type, place }: Value): RegionPlace {
  if (type.kind !== 'pointer') throw new ShaderError('an operand is not a pointer');
  if (place && place.kind !== 'region') throw new ShaderError('the storage class does not fit');
  return place ?? regionPlace(context, type.storage);
}

function splitConstant(node: Node): [rest: Node, constant: number] {
  const constant = node.op === Op.Add ? constantValue(node.args[1]) : undefined;
  return constant !== undefined && Math.abs(constant) < 2 ** 30
    ? [node.args[0], constant]
    : [node, 0];
}

/** Adds, keeping a constant outermost, so that neighbouring accesses share all the rest. */
export function displace(b: ScopedBuilder, offset: Node, by: Node): Node {
  if (constantValue(by) === 0) return offset;
  if (offset.op === Op.Const) return offset.imm === 0 && offset.aux === 0 ? by : b.add(by, offset);
  const [rest, constant] = splitConstant(offset);
  if (by.op === Op.Const) return b.add(rest, b.add(by, constant));
  return constant === 0 ? b.add(rest, by) : b.add(b.add(rest, by), constant);
}

export function regionOf(b: ScopedBuilder, { type, nodes }: Value): Region {
  if (!type.isPhysicalPointer) return [nodes[0], nodes[1], nodes[2]];
  const [base, offset] = splitConstant(nodes[0]);
  return [base, b.i32(offset), b.i32(-1)];
}

/** The distance between the elements of a sequence, and the place of each. */
export function stepInto(type: SpirvType, place: RegionPlace): [stride: number, RegionPlace] {
  if (type.kind === 'array') return [type.stride, place];
  if (type.kind === 'vector') return [place.componentStride || type.stride, place];
  if (type.kind !== 'matrix') throw new ShaderError(`type %${type.id} has no elements`);
  const { stride, rowMajor } = place.matrices;
  if (!rowMajor) return [stride || type.stride, place];
  return [type.scalar.size, { ...place, componentStride: stride }];
}

/** Visits the scalars of a type in memory, in the order of its leaves. */
export function forEachScalar(
  type: SpirvType,
  place: RegionPlace,
  offset: number,
  visit: (scalar: SpirvType, offset: number) => void,
): void {
  if (type.leafCount === 0) return;
  if (type.kind === 'struct') {
    for (const { type: member, offset: start, matrices } of type.members) {
      forEachScalar(member, { ...place, matrices }, offset + start, visit);
    }
  } else if (type.isSequence) {
    const [stride, inner] = stepInto(type, place);
    const { element } = type;
    for (let i = 0; i < type.length; i++) forEachScalar(element, inner, offset + i * stride, visit);
  } else if (type.leafCount === 1) {
    visit(type, offset);
  } else {
    throw new ShaderError(`a ${type.kind} cannot be kept in this memory`);
  }
}
