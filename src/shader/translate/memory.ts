import type { Node } from '../../ir/node.ts';
import { Access } from '../../ir/ops.ts';
import type { Region } from '../../ir/spmd/intrinsics.ts';
import { Type } from '../../ir/types.ts';
import { ShaderError } from '../error.ts';
import { MemoryOperand, MemorySemantics, Scope } from '../spirv/enums.ts';
import { Spv } from '../spirv/opcodes.ts';
import { checkRegion } from './checks.ts';
import type { Context } from './context.ts';
import type { EffectHandlers, Handlers, Operands } from './operation.ts';
import { displace, forEachScalar, placeOfRegion, regionOf } from './regions.ts';
import { fromBits, toBits } from './scalars.ts';
import type { SpirvType } from './types.ts';
import type { Value } from './value.ts';

const NARROW_ACCESS: Record<number, Access> = { 1: Access.Byte, 2: Access.Short };

/** Whether a scalar lies in memory just as it is held. */
function isHeldAsStored(scalar: SpirvType): boolean {
  return scalar.kind !== 'bool' && scalar.size >= 4;
}

function forEachInRegion(
  context: Context,
  pointer: Value,
  access: Access,
  visit: (scalar: SpirvType, region: Region, flags: number) => void,
): void {
  const { b } = context;
  const place = placeOfRegion(context, pointer);
  const [base, start, size] = regionOf(b, pointer);
  const flags = place.flags & Access.ReadOnly ? place.flags : place.flags | access;
  forEachScalar(pointer.type.element, place, 0, (scalar, offset) => {
    const region: Region = [base, displace(b, start, b.i32(offset)), size];
    visit(scalar, region, flags | (NARROW_ACCESS[scalar.size] ?? 0));
  });
}

/** The handle of an image or a sampler, or both those of a sampled image, for each descriptor. */
function loadHandles(context: Context, { type, nodes }: Value): Node[] {
  const { b } = context;
  let descriptor = type.element;
  while (descriptor.kind === 'array') descriptor = descriptor.element;
  if (!descriptor.image && descriptor.kind !== 'sampler') {
    throw new ShaderError('an array of buffers cannot be loaded whole');
  }
  const binding = b.toInt(nodes[0]);
  return type.element.leaves.map((_, leaf) =>
    leaf % 2 ? displace(b, nodes[1], b.i32(Math.floor(leaf / descriptor.leafCount))) : binding,
  );
}

export function load(context: Context, pointer: Value, access = Access.Plain): Node[] {
  const { b } = context;
  const { place } = pointer;
  const { leaves } = pointer.type.element;
  if (place?.kind === 'descriptor') return loadHandles(context, pointer);
  if (place?.kind === 'local') {
    const by = { node: pointer.nodes[0], choices: place.choices, vertex: pointer.nodes[1] };
    return leaves.map((type, i) => place.storage.load(place.leaf + i, by, type));
  }
  checkRegion(context, pointer, 'read');
  const nodes: Node[] = [];
  forEachInRegion(context, pointer, access, (scalar, region, flags) => {
    if (isHeldAsStored(scalar)) nodes.push(b.loadRegion(scalar.leaves[0], region, flags));
    else nodes.push(fromBits(b, scalar, b.loadRegion(Type.I32, region, flags)));
  });
  return nodes;
}

export function store(
  context: Context,
  pointer: Value,
  nodes: readonly Node[],
  access = Access.Plain,
): void {
  const { b } = context;
  const { place } = pointer;
  const { leaves } = pointer.type.element;
  if (nodes.length !== leaves.length || !leaves.every((leaf, i) => nodes[i].type === leaf)) {
    throw new ShaderError("the value does not have the pointer's type");
  }
  if (place?.kind === 'local') {
    const by = { node: pointer.nodes[0], choices: place.choices, vertex: pointer.nodes[1] };
    return nodes.forEach((node, i) => {
      // A product that is given a name may be used twice, and must then be one value.
      context.fusable.delete(node);
      place.storage.store(place.leaf + i, by, node);
    });
  }
  checkRegion(context, pointer, 'write');
  context.unlessHelper([], () => {
    let leaf = 0;
    forEachInRegion(context, pointer, access, (scalar, region, flags) => {
      if (flags & Access.ReadOnly) throw new ShaderError('the memory is read-only');
      const node = nodes[leaf++];
      b.storeRegion(region, isHeldAsStored(scalar) ? node : toBits(b, scalar, node), flags);
    });
  });
}

function accessOf(op: Operands, operand: number): Access {
  const volatile = op.count > operand && op.word(operand) & MemoryOperand.Volatile;
  return volatile ? Access.Volatile : Access.Plain;
}

/** One thread runs a whole workgroup, so only a wider scope has anything to order. */
function memoryBarrier(op: Operands, scopeOperand: number): void {
  const scope = op.constant(scopeOperand);
  const semantics = op.constant(scopeOperand + 1);
  const wide = scope <= Scope.Device || scope === Scope.QueueFamily;
  if (wide && semantics & (MemorySemantics.UniformMemory | MemorySemantics.ImageMemory)) {
    op.b.fence();
  }
}

export const memoryHandlers: Handlers = {
  [Spv.Load]: (op) => load(op.context, op.value(0), accessOf(op, 1)),
};

export const memoryEffects: EffectHandlers = {
  [Spv.Store]: (op) => store(op.context, op.value(0), op.nodes(1), accessOf(op, 2)),
  [Spv.CopyMemory]: (op) => {
    const access = accessOf(op, 2);
    store(op.context, op.value(0), load(op.context, op.value(1), access), access);
  },
  [Spv.MemoryBarrier]: (op) => memoryBarrier(op, 0),
  [Spv.ControlBarrier]: (op) => {
    memoryBarrier(op, 1);
    const hasWorkgroup = ['compute', 'control'].includes(op.context.source.stage);
    if (hasWorkgroup && op.constant(0) === Scope.Workgroup) op.b.barrier();
  },
};
