import { expect, test } from 'vitest';
import type { Builder } from '../../src/ir/builder.ts';
import type { Node } from '../../src/ir/node.ts';
import { Access } from '../../src/ir/ops.ts';
import { Type } from '../../src/ir/types.ts';
import { compile, MAX_FRAME_BYTES } from '../../src/x64/compile.ts';
import { disassemble } from './support/disassemble.ts';
import { buildTestFunc, expectAgreement } from './support/execute.ts';
import { Pages } from './support/native.ts';

type Build = (b: Builder, params: Node[]) => void;

/** The instructions from the target of the first backward branch up to that branch. */
function innerLoop(build: Build) {
  const listing = disassemble(compile(buildTestFunc(build)));
  const targetOf = (text: string) => Number(/^j(?!mp)\w+ (0x\w+)$/.exec(text)?.[1]);
  const end = listing.findIndex(({ address, text }) => targetOf(text) < address);
  const start = listing.findIndex(({ address }) => address === targetOf(listing[end].text));
  return listing.slice(start, end + 1).map(({ text }) => text);
}

const mnemonics = (lines: string[]) => lines.map((line) => line.split(' ')[0]);

test('a streaming loop folds its addresses and loads, and takes one branch a trip', () => {
  const loop = innerLoop((b, [memory, other, count]) => {
    const scale = b.load(Type.F32, memory, -4, Access.Constant);
    b.for(b.i64(0), b.convertU(count, Type.I64), 8, (index) => {
      const [x, y] = [memory, other].map((base) => b.address(base, index, 4));
      b.store(y, 0, b.fma(b.neg(scale), b.load(Type.VF32, x), b.load(Type.VF32, y)));
    });
  });
  expect(mnemonics(loop).join(' ')).toMatch(/^vmovups vfn?madd\d+ps vmovups lea cmp jg$/);
});

test('a rare call costs the loop around it no spill', () => {
  const loop = innerLoop((b, [memory, callee, count]) => {
    const sums = Array.from({ length: 10 }, () => b.variable(b.constant(Type.VF32, 0)));
    b.for(0, count, 1, (index) => {
      b.rarely(b.eq(index, 1000), () => b.call(Type.Void, callee, []));
      const term = b.load(Type.VF32, b.address(memory, index, 4));
      sums.forEach((sum, i) => sum.set(b.fma(term, i + 2, sum.get())));
    });
    sums.forEach((sum, i) => b.store(memory, i * 32, sum.get()));
  });
  expect(
    loop.filter((line) => /rsp|call|ymm\d+,ymm\d+$/.test(line) && !line.startsWith('vfm')),
  ).toEqual([]);
});

test('values that only pass through a crowded loop are spilled outside it', () => {
  const loop = innerLoop((b, [memory, , count]) => {
    const bystanders = Array.from({ length: 30 }, (_, i) =>
      b.sqrt(b.load(Type.VF32, memory, i * 32)),
    );
    const sums = Array.from({ length: 12 }, () => b.variable(b.constant(Type.VF32, 1)));
    b.for(0, count, 1, () =>
      sums.forEach((sum, i) => sum.set(b.mul(sum.get(), bystanders[i & 1]))),
    );
    bystanders.forEach((value, i) => b.store(memory, i * 32, b.add(value, sums[i % 12].get())));
  });
  expect(mnemonics(loop).filter((name) => name.startsWith('v'))).toEqual(
    new Array(12).fill('vmulps'),
  );
});

test('a division by a constant has no divide instruction', () => {
  const func = buildTestFunc((b, [memory, , value]) =>
    b.store(memory, 0, b.add(b.div(value, 7), b.remU(value, 10))),
  );
  expect(disassemble(compile(func)).filter(({ text }) => /^i?div/.test(text))).toEqual([]);
});

test('a byte of each lane is taken with one shuffle', () => {
  const build: Build = (b, [memory]) => {
    const words = b.load(Type.VI32, memory);
    for (const byte of [1, 2]) b.store(memory, 32 * byte, b.and(b.shrU(words, 8 * byte), 255));
  };
  const input = Uint8Array.from({ length: 4096 }, (_, index) => index);
  expectAgreement(buildTestFunc(build), input, 'bytes');
  const listing = disassemble(compile(buildTestFunc(build))).map(({ text }) => text);
  expect(mnemonics(listing).filter((name) => /^vp/.test(name))).toEqual(['vpshufb', 'vpshufb']);
});

test('a gather of bytes reads nothing past the page of the last one', () => {
  const input = Uint8Array.from({ length: 4096 }, (_, index) => index);
  const func = buildTestFunc((b, [memory]) => {
    b.store(memory, 0, b.gather(Type.I32, memory, b.laneIndex(), 4088, Access.Byte));
    b.store(memory, 32, b.gather(Type.I32, memory, b.laneIndex(), 4087, Access.Short));
  });
  expect(expectAgreement(func, input, 'last bytes')[28]).toBe(255);
});

function useFrame(bytes: number) {
  return buildTestFunc((b, [memory, , index]) => {
    const slot = b.stackSlot(bytes);
    b.store(b.address(slot, index), bytes - 8, b.i32(77));
    b.store(memory, 0, b.load(Type.I32, slot, bytes - 4));
  });
}

test('a frame of many pages works', () => {
  const memory = new Pages(new Uint8Array(4));
  Pages.ofCode(compile(useFrame(100_000))).call([memory.address, 0, 4]);
  expect(memory.read(1)[0]).toBe(77);
});

test('a frame past the limit is refused', () => {
  expect(() => compile(useFrame(MAX_FRAME_BYTES))).toThrow('more than the limit of 24 MiB');
});

test('a long chain of dependent nodes, loads and branches compiles without recursion', () => {
  const steps = 20_000;
  const func = buildTestFunc((b, [memory]) => {
    const sum = b.variable(b.load(Type.I32, memory));
    let pointer = memory;
    for (let step = 0; step < steps; step++) {
      pointer = b.address(memory, b.load(Type.I32, pointer, 4, Access.ReadOnly));
      b.if(b.ne(sum.get(), -1), () => b.store(memory, 8, sum.get()));
      sum.set(b.add(sum.get(), b.load(Type.I32, pointer)));
    }
    b.store(memory, 0, sum.get());
  });
  const memory = new Pages(Uint8Array.of(3));
  Pages.ofCode(compile(func)).call([memory.address]);
  expect(new Int32Array(memory.read(4).buffer)[0]).toBe(3 * (steps + 1));
});
