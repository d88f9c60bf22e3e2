import { constantValue, type Node } from '../../ir/node.ts';
import { Access, Atomic } from '../../ir/ops.ts';
import { type AtomicKind, RegionFlags } from '../../ir/spmd/intrinsics.ts';
import { isFloat } from '../../ir/types.ts';
import { ShaderError } from '../error.ts';
import { MemorySemantics } from '../spirv/enums.ts';
import { Spv } from '../spirv/opcodes.ts';
import { checkRegion } from './checks.ts';
import { ImageOperands } from './image-operands.ts';
import { load, store } from './memory.ts';
import type { EffectHandlers, Handler, Handlers, Operands, Operation } from './operation.ts';
import { placeOfRegion, regionOf } from './regions.ts';
import type { TexelPlace } from './value.ts';

function updateTexel(
  op: Operands,
  place: TexelPlace,
  atomic: AtomicKind | 'load' | 'store',
  [value, comparator]: readonly Node[],
): readonly Node[] {
  if (atomic === 'minFloat' || atomic === 'maxFloat')
    throw new ShaderError('it is not supported on images');
  const [binding, index, sample, ...coordinates] = op.value(0).nodes;
  const image = new ImageOperands(op.context, 'atomic', place.imageType, [binding, index]);
  image.settings = { ...image.settings, atomic };
  image.setCoordinates(coordinates);
  if (image.traits.multisampled) image.set('sample', [sample]);
  image.set('texel', [value ?? op.b.constant(image.texelLeaf, 0)]);
  if (comparator) image.set('comparator', [comparator]);
  return image.emit(atomic === 'store' ? [] : [image.texelLeaf]);
}

function isRelaxed(op: Operands): boolean {
  return ((constantValue(op.node(2)) ?? -1) & MemorySemantics.AnyOrder) === 0;
}

/** An atomic that orders anything is sequentially consistent, so scopes do not matter. */
function update(kind: AtomicKind, operandsOf = (op: Operation): Node[] => [op.node(3)]): Handler {
  return (op) => {
    const { b, context } = op;
    const pointer = op.value(0);
    const operands = operandsOf(op);
    if (pointer.place?.kind === 'texel') return updateTexel(op, pointer.place, kind, operands);
    const flags = placeOfRegion(context, pointer).flags | (isRelaxed(op) ? RegionFlags.Relaxed : 0);
    const { size, leafCount } = pointer.type.element;
    // Zink adds floats through a pointer to an integer, so only the sizes have to agree.
    const { leaves } = op.type;
    const fits = size >= 4 && leafCount === 1 && leaves.length === 1 && op.type.size === size;
    if (!fits || operands.some(({ type }) => type !== leaves[0])) {
      throw new ShaderError('an atomic works on one 32-bit or 64-bit scalar');
    }
    const onFloats = typeof kind === 'string' && kind !== 'compareExchange';
    if (onFloats && !isFloat(leaves[0])) throw new ShaderError('the operand is not a float');
    checkRegion(context, pointer, 'atomic');
    return context.unlessHelper(leaves, () => {
      const bits = onFloats ? operands : operands.map((operand) => b.asInt(operand));
      return [b.bitcast(b.updateRegion(kind, regionOf(b, pointer), bits, flags), leaves[0])];
    });
  };
}

export const atomicHandlers: Handlers = {
  [Spv.AtomicLoad]: (op) => {
    const pointer = op.value(0);
    if (pointer.place?.kind === 'texel') return updateTexel(op, pointer.place, 'load', []);
    return load(op.context, pointer, Access.Volatile);
  },
  [Spv.AtomicExchange]: update(Atomic.Exchange),
  [Spv.AtomicCompareExchange]: update('compareExchange', (op) => [op.node(4), op.node(5)]),
  [Spv.AtomicIIncrement]: update(Atomic.Add, (op) => [op.b.constant(op.type.leaves[0], 1)]),
  [Spv.AtomicIDecrement]: update(Atomic.Add, (op) => [op.b.constant(op.type.leaves[0], -1)]),
  [Spv.AtomicIAdd]: update(Atomic.Add),
  [Spv.AtomicISub]: update(Atomic.Add, (op) => [op.b.neg(op.node(3))]),
  [Spv.AtomicSMin]: update(Atomic.Min),
  [Spv.AtomicUMin]: update(Atomic.MinU),
  [Spv.AtomicSMax]: update(Atomic.Max),
  [Spv.AtomicUMax]: update(Atomic.MaxU),
  [Spv.AtomicAnd]: update(Atomic.And),
  [Spv.AtomicOr]: update(Atomic.Or),
  [Spv.AtomicXor]: update(Atomic.Xor),
  [Spv.AtomicFAddEXT]: update('addFloat'),
  [Spv.AtomicFMinEXT]: update('minFloat'),
  [Spv.AtomicFMaxEXT]: update('maxFloat'),
};

export const atomicEffects: EffectHandlers = {
  [Spv.AtomicStore]: (op) => {
    const pointer = op.value(0);
    if (pointer.place?.kind === 'texel') updateTexel(op, pointer.place, 'store', [op.node(3)]);
    else store(op.context, pointer, [op.node(3)], Access.Volatile);
  },
};
