import { Access } from '../../ir/ops.ts';
import { Type } from '../../ir/types.ts';
import { ShaderError } from '../error.ts';
import type { Binding } from '../interface.ts';
import { checkLimit } from '../limits.ts';
import { Decoration, StorageClass } from '../spirv/enums.ts';
import { InputStorage, OutputStorage } from './interface-storage.ts';
import { ConstantTable, type LocalStorage, Registers, StackCells } from './local-storage.ts';
import { store } from './memory.ts';
import type { Operation } from './operation.ts';
import { openBuffer, regionPlace } from './regions.ts';
import { StageStorage } from './stage-storage.ts';
import type { SpirvType } from './types.ts';
import type { Value } from './value.ts';

/** Selecting among this many elements is faster than an indexed access to memory. */
const MAX_SELECTED_ELEMENTS = 8;
const MAX_INDEXED_REGISTERS = 32;
const MAX_REGISTERS = 256;
const SHARED_ALIGNMENT = 32;

function initializerOf(op: Operation): number | undefined {
  return op.count > 1 ? op.word(1) : undefined;
}

/** The most elements that the array indices of one access can choose among. */
function arrayElements(type: SpirvType): number {
  if (type.leafCount === 0) return 1;
  if (type.kind === 'array') return type.length * arrayElements(type.element);
  return Math.max(1, ...type.members.map((member) => arrayElements(member.type)));
}

function privateStorage(op: Operation): LocalStorage {
  const { context } = op;
  const type = op.type.element;
  const fitsRegisters = context.usage.isIndexed(op.id)
    ? type.leafCount <= MAX_INDEXED_REGISTERS && arrayElements(type) <= MAX_SELECTED_ELEMENTS
    : type.leafCount <= MAX_REGISTERS;
  if (fitsRegisters) return new Registers(op.b, type);
  const constant = context.usage.onlyValue(op.id, initializerOf(op));
  const leaves = constant === undefined ? [] : context.value(constant).nodes;
  if (leaves.length === type.leafCount && ConstantTable.canHold(leaves)) {
    return new ConstantTable(context, leaves);
  }
  return new StackCells(context, type);
}

function interfaceStorage(
  { context, id, type }: Operation,
  direction: 'input' | 'output',
): LocalStorage {
  if (StageStorage.holds(context, direction, id)) {
    return new StageStorage(context, direction, id, type.element);
  }
  return new (direction === 'input' ? InputStorage : OutputStorage)(context, id, type.element);
}

function localVariable(op: Operation, storage: LocalStorage): Value {
  const place = { kind: 'local', storage, leaf: 0, choices: [0] } as const;
  const pointer: Value = { type: op.type, nodes: [op.b.i32(0)], place };
  if (initializerOf(op) !== undefined) store(op.context, pointer, op.nodes(1));
  // All of a patch's invocations write the initial values, so none may run ahead.
  if (initializerOf(op) !== undefined && storage instanceof StageStorage) op.b.barrier();
  return pointer;
}

function sharedVariable(op: Operation): Value {
  const { b, context, type } = op;
  if (context.source.stage !== 'compute') throw new ShaderError('this stage has no workgroup');
  const { size, alignment } = type.element;
  const step = size >= SHARED_ALIGNMENT ? SHARED_ALIGNMENT : alignment;
  // Blocks all start at the same byte.
  const aliases = context.module.decorations.of(type.element.id).has(Decoration.Block);
  const start = aliases ? 0 : Math.ceil(context.sharedBytes / step) * step;
  context.sharedBytes = Math.max(context.sharedBytes, start + size);
  checkLimit('shared bytes of a workgroup', context.sharedBytes);
  context.zeroesSharedMemory ||= initializerOf(op) !== undefined;
  const base = b.add(context.input(Type.I64, { kind: 'sharedMemory' }), start);
  return { type, nodes: [base, b.i32(0), b.i32(size)], place: regionPlace(context, type.storage) };
}

function pushConstants(op: Operation): Value {
  const { b, context, type } = op;
  const base = context.input(Type.I64, { kind: 'pushConstants' });
  const place = regionPlace(context, type.storage, Access.Constant);
  return { type, nodes: [base, b.i32(0), b.i32(type.element.size)], place };
}

function descriptorVariable(op: Operation): Value {
  const { b, context, type } = op;
  const binding: Binding = {
    set: op.decoration(Decoration.DescriptorSet) ?? 0,
    binding: op.decoration(Decoration.Binding) ?? 0,
  };
  if (type.storage === StorageClass.UniformConstant || type.element.kind === 'array') {
    const handle = context.bindings.push({ ...binding, type: type.element }) - 1;
    const nodes = [b.i64(handle), b.i32(0), b.i32(0)];
    return { type, nodes, place: { kind: 'descriptor', binding } };
  }
  return openBuffer(context, type, binding, b.i32(0), type.element, true);
}

export function declareVariable(op: Operation): Value {
  const { type } = op;
  if (type.kind !== 'pointer') throw new ShaderError('its type is not a pointer');
  switch (type.storage) {
    case StorageClass.Function:
    case StorageClass.Private:
      return localVariable(op, privateStorage(op));
    case StorageClass.Input:
      return localVariable(op, interfaceStorage(op, 'input'));
    case StorageClass.Output:
      return localVariable(op, interfaceStorage(op, 'output'));
    case StorageClass.Workgroup:
      return sharedVariable(op);
    case StorageClass.PushConstant:
      return pushConstants(op);
    case StorageClass.UniformConstant:
    case StorageClass.Uniform:
    case StorageClass.StorageBuffer:
      return descriptorVariable(op);
    default:
      throw new ShaderError(`storage class ${type.storage} is not supported`);
  }
}
