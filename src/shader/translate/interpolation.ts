import type { Node } from '../../ir/node.ts';
import { Type } from '../../ir/types.ts';
import { ShaderError } from '../error.ts';
import type { Interpolation } from '../externals.ts';
import { Glsl } from '../spirv/glsl-opcodes.ts';
import { InputStorage } from './interface-storage.ts';
import { choose } from './local-storage.ts';
import type { Handlers, Operation } from './operation.ts';

function interpolate(op: Operation, at: Interpolation['at'], operands: readonly Node[]): Node[] {
  const { place, nodes } = op.value(0);
  const isFragment = op.context.source.stage === 'fragment';
  if (!isFragment || place?.kind !== 'local' || !(place.storage instanceof InputStorage)) {
    throw new ShaderError('only an input of a fragment shader can be interpolated');
  }
  const { storage } = place;
  const read = (index: number): Node => {
    const leaf = storage.leaves[index];
    if (leaf.builtIn !== undefined || leaf.info.interpolation === 'flat') {
      return storage.read(leaf, Type.F32);
    }
    const external: Interpolation = {
      kind: 'interpolation',
      info: leaf.info,
      at,
      results: [Type.F32],
      keepsUniformity: false,
      hasEffects: false,
    };
    return op.b.external(external, [...operands])[0];
  };
  const by = { node: nodes[0], choices: place.choices };
  const component = (i: number): Node =>
    choose(op.b, by, (choice) => read(place.leaf + choice + i));
  return op.narrow(op.type.leaves.map((_, i) => component(i)));
}

export const interpolationHandlers: Handlers<Glsl> = {
  [Glsl.InterpolateAtCentroid]: (op) => interpolate(op, 'centroid', []),
  [Glsl.InterpolateAtSample]: (op) => interpolate(op, 'sample', [op.index(1)]),
  [Glsl.InterpolateAtOffset]: (op) =>
    interpolate(
      op,
      'offset',
      [0, 1].map((i) => op.b.coerce(op.nodes(1)[i], Type.F32)),
    ),
};
