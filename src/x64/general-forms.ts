import { Form, Prefix, Shape, Trait } from './form.ts';
import { Register } from './registers.ts';

function single(
  name: string,
  shape: Shape,
  code: number,
  traits = Trait.None,
  digit = -1,
  prefix = Prefix.None,
): Form {
  return new Form(name, shape, prefix, code, traits, digit);
}

/** A 32-bit form, with its 64-bit twin. */
function sized(
  name: string,
  shape: Shape,
  code: number,
  traits = Trait.None,
  digit = -1,
  prefix = Prefix.None,
): Form {
  const wide = single(name, shape, code, traits | Trait.Wide, digit, prefix);
  return single(name, shape, code, traits, digit, prefix).or(wide);
}

function withImmediate(name: string, digit: number): Form {
  return sized(name, Shape.TiedUnary, 0x81, Trait.ImmShrinks, digit);
}

function shiftByRegister(name: string, prefix: Prefix): Form {
  return sized(name, Shape.Plain, 0x0f38f7, Trait.Vex, -1, prefix);
}

function clobbering(form: Form, registers: number): Form {
  form.clobbers = form.wide.clobbers = registers;
  return form;
}

function division(name: string, shape: Shape, digit: number): Form {
  const form = sized(name, shape, 0xf7, Trait.RegisterOnly, digit);
  return clobbering(form, (1 << Register.Rax) | (1 << Register.Rdx));
}

/** The instructions on general registers. */
export const General = {
  load: sized('mov', Shape.Plain, 0x8b),
  loadByte: single('movzx', Shape.Plain, 0x0fb6, Trait.ByteRegister),
  loadShort: single('movzx', Shape.Plain, 0x0fb7),
  signExtend: single('movsxd', Shape.Plain, 0x63, Trait.Wide),
  store: sized('mov', Shape.NoResult, 0x89),
  storeByte: single('mov', Shape.NoResult, 0x88, Trait.ByteRegister),
  storeShort: single('mov', Shape.NoResult, 0x89, Trait.None, -1, Prefix.X66),
  storeImmediate: sized('mov', Shape.NoResult, 0xc7, Trait.Imm32, 0),
  lea: sized('lea', Shape.Plain, 0x8d),

  add: sized('add', Shape.Tied, 0x03, Trait.Commutative),
  or: sized('or', Shape.Tied, 0x0b, Trait.Commutative),
  and: sized('and', Shape.Tied, 0x23, Trait.Commutative),
  sub: sized('sub', Shape.Tied, 0x2b),
  xor: sized('xor', Shape.Tied, 0x33, Trait.Commutative),
  multiply: sized('imul', Shape.Tied, 0x0faf, Trait.Commutative),
  orImmediate: withImmediate('or', 1),
  andImmediate: withImmediate('and', 4),
  subImmediate: withImmediate('sub', 5),
  xorImmediate: withImmediate('xor', 6),
  multiplyImmediate: sized('imul', Shape.Plain, 0x69, Trait.ImmShrinks),
  not: sized('not', Shape.TiedUnary, 0xf7, Trait.None, 2),
  negate: sized('neg', Shape.TiedUnary, 0xf7, Trait.None, 3),
  quotientUnsigned: division('div', Shape.Quotient, 6),
  quotient: division('idiv', Shape.Quotient, 7),
  remainderUnsigned: division('div', Shape.Remainder, 6),
  remainder: division('idiv', Shape.Remainder, 7),

  shlImmediate: sized('shl', Shape.TiedUnary, 0xc1, Trait.Imm8, 4),
  shrImmediate: sized('shr', Shape.TiedUnary, 0xc1, Trait.Imm8, 5),
  sarImmediate: sized('sar', Shape.TiedUnary, 0xc1, Trait.Imm8, 7),
  /** These shift `b` by `a`. */
  shl: shiftByRegister('shlx', Prefix.X66),
  shr: shiftByRegister('shrx', Prefix.XF2),
  sar: shiftByRegister('sarx', Prefix.XF3),
  /** `~a & b`. */
  notAnd: sized('andn', Shape.Plain, 0x0f38f2, Trait.Vex),
  clearLowestBit: sized('blsr', Shape.ResultInV, 0x0f38f3, Trait.Vex, 1),
  popCount: single('popcnt', Shape.Plain, 0x0fb8, Trait.None, -1, Prefix.XF3),
  trailingZeros: single('tzcnt', Shape.Plain, 0x0fbc, Trait.None, -1, Prefix.XF3),
  leadingZeros: single('lzcnt', Shape.Plain, 0x0fbd, Trait.None, -1, Prefix.XF3),

  compare: sized('cmp', Shape.NoResult, 0x3b),
  compareImmediate: sized('cmp', Shape.NoResult, 0x81, Trait.ImmShrinks, 7),
  test: sized('test', Shape.NoResult, 0x85, Trait.Commutative),
  testImmediate: sized('test', Shape.NoResult, 0xf7, Trait.Imm32, 0),
  moveIf: sized('cmov', Shape.Tied, 0x0f40, Trait.Conditional),
  setIf: single('set', Shape.SetFlag, 0x0f90, Trait.Conditional | Trait.ByteRegister, 0),

  exchange: sized('xchg', Shape.Tied, 0x87),
  exchangeAdd: sized('xadd', Shape.Tied, 0x0fc1, Trait.Lock),
  compareExchange: clobbering(
    sized('cmpxchg', Shape.CompareExchange, 0x0fb1, Trait.Lock),
    1 << Register.Rax,
  ),
  /** With register 0 as its operand. */
  fence: single('mfence', Shape.NoResult, 0x0fae, Trait.None, 6),
  prefetch: single('prefetcht0', Shape.NoResult, 0x0f18, Trait.None, 1),
  prefetchForWrite: single('prefetchw', Shape.NoResult, 0x0f0d, Trait.None, 1),
  call: single('call', Shape.NoResult, 0xff, Trait.None, 2),
};
