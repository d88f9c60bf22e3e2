// How a request travels to an access routine: its shape in a key, and its operands in a block.
import { Builder } from '../../ir/builder.ts';
import { Func, type Node } from '../../ir/node.ts';
import { Atomic } from '../../ir/ops.ts';
import { LANES, Type } from '../../ir/types.ts';
import type {
  ImageDimension,
  ImageOperation,
  ImageRequest,
  KnownImageKeys,
} from '../../shader/image-request.ts';
import { BitFields } from './bit-fields.ts';
import { emitSpecialized, usesSampler } from './specialized.ts';

export const VECTOR_BYTES = 4 * LANES;

const OPERATIONS: ImageOperation[] = [
  'sample',
  'gather',
  'queryLod',
  'fetch',
  'read',
  'write',
  'atomic',
];
const DIMENSIONS: ImageDimension[] = ['1d', '2d', '3d', 'cube', 'buffer'];
const NAMED_ATOMICS = ['compareExchange', 'load', 'store', 'addFloat'] as const;
const FIRST_NAMED_ATOMIC = Atomic.Exchange + 1;

/** The groups of operands, in the block's order, and the bits of the key that count each. */
const GROUP_BITS = {
  coordinates: 3,
  lod: 1,
  bias: 1,
  gradients: 3,
  minLod: 1,
  offset: 2,
  depthReference: 1,
  sample: 1,
  texel: 3,
  comparator: 1,
};
type Group = keyof typeof GROUP_BITS;
const GROUPS = Object.keys(GROUP_BITS) as Group[];

const operationFields = new BitFields({
  operation: 3,
  dimension: 3,
  arrayed: 1,
  gatherComponent: 2,
  atomic: 4,
  ...GROUP_BITS,
});

function operandsOf(request: ImageRequest, group: Group): readonly Node[] {
  if (group !== 'gradients') return [request[group] ?? []].flat();
  return request.gradients ? [...request.gradients.dx, ...request.gradients.dy] : [];
}

export function packOperationKey(request: ImageRequest): number {
  const { atomic } = request;
  return operationFields.pack({
    ...Object.fromEntries(GROUPS.map((group) => [group, operandsOf(request, group).length])),
    operation: OPERATIONS.indexOf(request.operation),
    dimension: DIMENSIONS.indexOf(request.dimension),
    arrayed: request.arrayed,
    gatherComponent: request.gatherComponent,
    atomic:
      typeof atomic === 'string' ? FIRST_NAMED_ATOMIC + NAMED_ATOMICS.indexOf(atomic) : atomic,
  });
}

/** The vectors that start a call's block. The results replace them. */
export function blockOperands(b: Builder, request: ImageRequest): Node[] {
  const mask = b.asInt(b.splat(request.mask));
  return [mask, ...GROUPS.flatMap((group) => operandsOf(request, group))];
}

function loadRequest(b: Builder, key: number, [image, sampler, block]: Node[]): ImageRequest {
  const fields = operationFields.unpack(key);
  const operation = OPERATIONS[fields.operation];
  let loaded = 1;
  const operands = {} as Record<Group, Node[]>;
  for (const group of GROUPS) {
    const type = usesSampler(operation) && group !== 'offset' ? Type.VF32 : Type.VI32;
    operands[group] = Array.from({ length: fields[group] }, () =>
      b.load(type, block, VECTOR_BYTES * loaded++),
    );
  }
  const { gradients, offset } = operands;
  const half = gradients.length / 2;
  return {
    operation,
    dimension: DIMENSIONS[fields.dimension],
    arrayed: !!fields.arrayed,
    multisampled: !!fields.sample,
    texelType: 'uint',
    image,
    sampler,
    mask: b.ne(b.load(Type.VI32, block), 0),
    coordinates: operands.coordinates,
    lod: operands.lod[0],
    bias: operands.bias[0],
    gradients: half ? { dx: gradients.slice(0, half), dy: gradients.slice(half) } : undefined,
    minLod: operands.minLod[0],
    offset: offset.length ? offset : undefined,
    depthReference: operands.depthReference[0],
    sample: operands.sample[0],
    gatherComponent: fields.gatherComponent,
    texel: operands.texel,
    atomic: NAMED_ATOMICS[fields.atomic - FIRST_NAMED_ATOMIC] ?? fields.atomic,
    comparator: operands.comparator[0],
  };
}

/** Builds `routine(imageDescriptor, samplerDescriptor, block)`. */
export function buildAccessRoutine(keys: KnownImageKeys, operationKey: number): Func {
  const name = [keys.viewKey, keys.samplerKey, operationKey].map((key) => key.toString(16));
  const func = new Func(`image ${name.join(' ')}`, [Type.I64, Type.I64, Type.I64]);
  const b = new Builder(func);
  const results = emitSpecialized(b, loadRequest(b, operationKey, func.params), keys);
  results.forEach((value, index) => b.store(func.params[2], VECTOR_BYTES * index, b.splat(value)));
  b.return();
  return func;
}
