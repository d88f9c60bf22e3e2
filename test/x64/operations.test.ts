import { describe, test } from 'vitest';
import { Op } from '../../src/ir/ops.ts';
import { Type } from '../../src/ir/types.ts';
import { buildTestFunc, expectAgreement } from './support/execute.ts';
import { emitOperation, randomConstant, SIGNATURES } from './support/operations.ts';
import { Random } from '../support/random.ts';
import { randomMemory, RandomProgram } from './support/random-program.ts';

const ops = [...new Set(SIGNATURES.map(({ op }) => op))];

describe('compiled code agrees with the interpreter', () => {
  test.each(ops.map((op) => [Op[op], op] as const))('on %s of every type', (name, op) => {
    const random = new Random(op);
    const memory = randomMemory(random);
    const samples = op === Op.Packed || op === Op.Shuffle ? 300 : 60;
    for (const signature of SIGNATURES.filter((candidate) => candidate.op === op)) {
      const func = buildTestFunc((b, params) => {
        const program = new RandomProgram(b, params, random);
        const operand = (type: Type) =>
          random.chance(0.3) ? randomConstant(b, random, type) : program.input(type);
        for (let sample = 0; sample < samples; sample++) {
          program.output(emitOperation(b, random, signature, signature.operands.map(operand)));
        }
      });
      const types = signature.operands.map((type) => Type[type]).join(', ');
      expectAgreement(func, memory, `${name}(${types}): ${Type[signature.type]}`);
    }
  });
});
