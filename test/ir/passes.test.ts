import { expect, test } from 'vitest';
import { Builder } from '../../src/ir/builder.ts';
import { Func, type Node } from '../../src/ir/node.ts';
import { Access, Op } from '../../src/ir/ops.ts';
import { optimize, type OptimizeOptions } from '../../src/ir/passes/optimize.ts';
import { printFunc } from '../../src/ir/printer.ts';
import { Type } from '../../src/ir/types.ts';
import { verify } from '../../src/ir/verifier.ts';

/** The text of the optimized body of a function of an address and an I32. */
function optimized(
  build: (b: Builder, memory: Node, n: Node) => void,
  options?: Partial<OptimizeOptions>,
) {
  const func = new Func('f', [Type.I64, Type.I32]);
  const b = new Builder(func);
  build(b, func.params[0], func.params[1]);
  b.return();
  verify(func);
  optimize(func, options);
  verify(func);
  return `\n${printFunc(func).split('\n').slice(1, -3).join('\n')}\n`;
}

test('constants fold, equal values merge and unused ones go', () => {
  const text = optimized((b, memory, n) => {
    b.mul(n, n);
    const scaled = () => b.mul(b.add(b.add(n, 1), b.sub(7, 5)), 8);
    b.store(b.add(memory, 16), 4, b.or(scaled(), scaled()));
  });
  expect(text).toMatchInlineSnapshot(`
    "
      %2: I32 = Add %1, 3
      %3: I32 = Shl %2, 3
      Store %0, %3 [offset 20]
    "
  `);
});

test('floats are not reassociated, and adding zero or multiplying by it stays', () => {
  const text = optimized((b, memory) => {
    b.store(memory, 0, b.mul(b.add(b.add(b.add(b.load(Type.F32, memory), 1), 2), 0), 0));
  });
  expect(text).toMatchInlineSnapshot(`
    "
      %2: F32 = Load %0
      %3: F32 = Add %2, 1.0
      %4: F32 = Add %3, 2.0
      %5: F32 = Add %4, 0.0
      %6: F32 = Mul %5, 0.0
      Store %0, %6
    "
  `);
});

test('work on splats is done once, on scalars', () => {
  const text = optimized((b, memory, n) =>
    b.store(memory, 0, b.mul(b.splat(n), b.add(b.splat(n), 1))),
  );
  expect(text).toMatchInlineSnapshot(`
    "
      %2: I32 = Add %1, 1
      %3: I32 = Mul %1, %2
      %4: VI32 = Splat %3
      Store %0, %4
    "
  `);
});

test('a cycle of Phis that nothing reads goes, and invariants leave the loop', () => {
  const text = optimized((b, memory, n) => {
    const unread = b.variable(b.i32(0));
    const unchanged = b.variable(n);
    b.for(0, n, 1, (index) => {
      b.if(b.lt(index, 3), () => unread.add(index));
      unchanged.set(unchanged.get());
      b.store(memory, 0, b.xor(index, b.mul(unchanged.get(), n)));
    });
  });
  expect(text).toMatchInlineSnapshot(`
    "
      Block @2 {
        %3: I32 = Mul %1, %1
        Loop @4 (%5: I32) 0 {
          %6: Bool = Le %1, %5
          If %6 {
            Jump @2
          }
          %7: I32 = Xor %5, %3
          Store %0, %7
          %8: I32 = Add %5, 1
          Jump @4 %8
        }
      }
    "
  `);
});

test('a branch on a condition that an outer one has decided folds', () => {
  const text = optimized((b, memory, n) => {
    const isSmall = () => b.lt(n, 5);
    const mark = (value: number) => () => b.store(memory, 0, b.i32(value));
    b.returnIf(isSmall());
    b.if(isSmall(), mark(1), mark(2));
  });
  expect(text).toMatchInlineSnapshot(`
    "
      %2: Bool = Lt %1, 5
      If %2 {
        Return
      }
      Store %0, 2
    "
  `);
});

test('a tiny arm becomes a Select', () => {
  const text = optimized((b, memory, n) => {
    const value = b.variable(n);
    b.if(b.lt(n, 0), () => value.set(b.neg(n)));
    b.store(memory, 0, value.get());
  });
  expect(text).toMatchInlineSnapshot(`
    "
      %2: Bool = Lt %1, 0
      %3: I32 = Neg %1
      %4: I32 = Select %2, %3, %1
      Store %0, %4
    "
  `);
});

test('an array that unrolled loops index leaves memory', () => {
  const text = optimized((b, memory, n) => {
    const array = b.stackSlot(12);
    const total = b.variable(b.i32(0));
    b.for(0, 3, 1, (index) => b.store(b.address(array, index, 4), 0, b.shl(n, index)));
    b.for(0, 3, 1, (index) => total.add(b.load(Type.I32, b.address(array, index, 4))));
    b.store(memory, 0, total.get());
  });
  expect(text).toMatchInlineSnapshot(`
    "
      %2: I32 = Shl %1, 1
      %3: I32 = Shl %1, 2
      %4: I32 = Add %1, %2
      %5: I32 = Add %4, %3
      Store %0, %5
    "
  `);
});

test('a stored value is forwarded past stores beside it, but not past one that may overlap', () => {
  const text = optimized((b, memory, n) => {
    b.store(memory, 0, n);
    b.store(memory, 4, b.i32(1));
    b.store(b.address(memory, n), 0, b.load(Type.I32, memory));
    b.store(memory, 8, b.load(Type.I32, memory));
  });
  expect(text).toMatchInlineSnapshot(`
    "
      Store %0, %1
      Store %0, 1 [offset 4]
      %2: I64 = ConvertU %1
      %3: I64 = Add %0, %2
      Store %3, %1
      %4: I32 = Load %0
      Store %0, %4 [offset 8]
    "
  `);
});

test('intrinsics are neither merged nor hoisted, and only a Constant read is hoisted', () => {
  const text = optimized((b, memory, n) => {
    b.loop(() => {
      const probe = () => b.emit(Op.RemovableIntrinsic, Type.I32, [n], 1);
      probe();
      const reads = [Access.ReadOnly, Access.Constant].map((access) =>
        b.load(Type.I32, memory, 0, access),
      );
      b.emit(Op.Intrinsic, Type.Void, [probe(), probe(), ...reads], 2);
      b.returnIf(b.eq(probe(), 0));
    });
  });
  expect(text).toMatchInlineSnapshot(`
    "
      %2: I32 = Load %0 [Constant]
      Loop @3 {
        %4: I32 = Load %0 [ReadOnly]
        %5: I32 = RemovableIntrinsic %1 [1]
        %6: I32 = RemovableIntrinsic %1 [1]
        Intrinsic %5, %6, %4, %2 [2]
        %7: I32 = RemovableIntrinsic %1 [1]
        %8: Bool = Eq %7, 0
        If %8 {
          Return
        }
        Jump @3
    "
  `);
});
