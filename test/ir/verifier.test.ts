import { expect, test } from 'vitest';
import { Builder } from '../../src/ir/builder.ts';
import { Func, type Node } from '../../src/ir/node.ts';
import { Op } from '../../src/ir/ops.ts';
import { Type } from '../../src/ir/types.ts';
import { verify } from '../../src/ir/verifier.ts';

const faults: [problem: string, build: (b: Builder, n: Node) => void][] = [
  ['has wrong types', (b, n) => b.emit(Op.Add, Type.I32, [n, b.f32(1)])],
  ['has wrong types', (b, n) => b.sqrt(n)],
  [
    'falls through',
    (b, n) =>
      void (b.emit(Op.If, Type.Void, [b.eq(n, 0)]).body = [b.func.node(Op.Fence, Type.Void, [])]),
  ],
  ['belongs to another function', (b, n) => b.add(n, new Builder(new Func('other', [])).i32(1))],
  [
    'outside its scope',
    (b, n) => {
      let inner = n;
      b.block(() => (inner = b.neg(n)));
      b.neg(inner);
    },
  ],
  [
    'has no target in scope',
    (b, n) => {
      let label = n;
      b.block((exit) => (label = exit));
      b.jump(label);
    },
  ],
];

test.each(faults)('the verifier reports a node that %s', (problem, build) => {
  const func = new Func('f', [Type.I32]);
  const b = new Builder(func);
  build(b, func.params[0]);
  b.return();
  expect(() => verify(func)).toThrow(problem);
});
