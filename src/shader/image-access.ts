import type { Builder } from '../ir/builder.ts';
import { constantValue, type Node } from '../ir/node.ts';
import { isVector, vectorOf } from '../ir/types.ts';
import type { ImageInstruction, ImageOperandName } from './externals.ts';
import type { ImageAccess, IndexedDescriptor } from './interface.ts';

type AccessImage = (access: ImageAccess) => readonly Node[];

function operandsOf(
  { handles, operands }: ImageInstruction,
  args: readonly Node[],
): Omit<ImageAccess, 'image' | 'mask' | keyof ImageInstruction['settings']> {
  const given: Partial<Record<ImageOperandName, Node[]>> = {};
  let next = 2 * handles;
  for (const [name, count] of operands) given[name] = args.slice(next, (next += count));
  return {
    coordinates: given.coordinates ?? [],
    lod: given.lod?.[0],
    bias: given.bias?.[0],
    gradients: given.dx && given.dy && { dx: given.dx, dy: given.dy },
    minLod: given.minLod?.[0],
    offset: given.offset,
    depthReference: given.depthReference?.[0],
    sample: given.sample?.[0],
    texel: given.texel,
    comparator: given.comparator?.[0],
  };
}

/** Builds an image instruction: once, or once for each descriptor that its lanes name. */
export function emitImageInstruction(
  b: Builder,
  instruction: ImageInstruction,
  args: readonly Node[],
  mask: Node,
  accessImage: AccessImage,
): readonly Node[] {
  const operands = operandsOf(instruction, args);
  const indices = instruction.handles === 2 ? [args[1], args[3]] : [args[1]];
  const run = (scalarIndices: readonly Node[], lanes: Node): readonly Node[] => {
    const [image, sampler] = scalarIndices.map((index, handle): IndexedDescriptor => {
      return { ...instruction.bindings[constantValue(args[2 * handle]) ?? 0], index };
    });
    return accessImage({ ...instruction.settings, ...operands, image, sampler, mask: lanes });
  };
  if (!indices.some((index) => isVector(index.type))) return run(indices, mask);

  const results = instruction.results.map((type) => b.variable(b.constant(vectorOf(type), 0)));
  const pending = b.variable(mask);
  b.loop((done) => {
    const lanes = pending.get();
    b.jumpIf(b.none(lanes), done);
    const first = b.trailingZeros(b.maskBits(lanes));
    const chosen = indices.map((index) => b.extract(index, first));
    const served = indices.reduce((same, index, i) => b.and(same, b.eq(index, chosen[i])), lanes);
    const values = run(chosen, served);
    results.forEach((result, i) => {
      result.set(b.select(served, b.bitcast(values[i], instruction.results[i]), result.get()));
    });
    pending.set(b.andNot(lanes, served));
  });
  return results.map((result) => result.get());
}
