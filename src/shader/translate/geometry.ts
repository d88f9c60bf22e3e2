import { ShaderError } from '../error.ts';
import type { PrimitiveStep } from '../externals.ts';
import { Spv } from '../spirv/opcodes.ts';
import type { EffectHandlers, Operands } from './operation.ts';

function step(op: Operands, kind: PrimitiveStep['kind']): void {
  const { b, context } = op;
  if (context.source.stage !== 'geometry') throw new ShaderError('this stage emits nothing');
  const stream = op.count > 0 ? op.constant(0) : 0;
  // Which outputs the shader writes is known only when all of it is translated.
  b.defer(() => {
    const outputs = kind === 'vertex' ? [...context.outputs] : [];
    const external: PrimitiveStep = {
      kind,
      stream,
      outputs: outputs.map(([name]) => name),
      results: [],
      keepsUniformity: false,
      hasEffects: true,
    };
    b.external(
      external,
      outputs.map(([, read]) => read()),
    );
  });
}

export const geometryEffects: EffectHandlers = {
  [Spv.EmitVertex]: (op) => step(op, 'vertex'),
  [Spv.EmitStreamVertex]: (op) => step(op, 'vertex'),
  [Spv.EndPrimitive]: (op) => step(op, 'primitiveEnd'),
  [Spv.EndStreamPrimitive]: (op) => step(op, 'primitiveEnd'),
};
