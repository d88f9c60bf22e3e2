/** Where an instruction's operands go in its encoding. `b` may be an address instead. */
export enum Shape {
  /** reg = result, vvvv = a, r/m = b, and `c` in the immediate. */
  Plain,
  /** reg = a, r/m = result. */
  Reversed,
  /** vvvv = result, r/m = b. */
  ResultInV,
  /** No result: reg = a, vvvv = c, r/m = b. */
  NoResult,
  /** The result overwrites `a`: reg = result, r/m = b. */
  Tied,
  /** The result overwrites `a`: r/m = result. */
  TiedUnary,
  /** `a * b + c`. The result overwrites any one of them, and `b` or `c` may be an address. */
  Fma,
  /** These are short sequences, which the emitter spells out. */
  Gather,
  SetFlag,
  Quotient,
  Remainder,
  CompareExchange,
  Copy,
  /** These make up the control flow. */
  Enter,
  Call,
  Return,
  Branch,
  EndBranch,
  Jump,
  EndBlock,
  Loop,
  EndLoop,
}

export enum Trait {
  None = 0,
  Vex = 1,
  /** VEX.L: 256 bits. */
  Long = 2,
  /** REX.W or VEX.W. */
  Wide = 4,
  VectorResult = 8,
  Commutative = 16,
  /** `b` may not be in memory. */
  RegisterOnly = 32,
  Imm8 = 64,
  /** Four bytes, or one under the next opcode but one where that fits. */
  ImmShrinks = 128,
  Imm32 = 256,
  /** The condition in `imm` is added to the opcode. */
  Conditional = 512,
  Lock = 1024,
  /** Names a byte register, so needs a REX prefix. */
  ByteRegister = 2048,
}

export enum Prefix {
  None,
  X66,
  XF3,
  XF2,
}

/** One encoding of one machine instruction. */
export class Form {
  /** The same operation on 64-bit values. */
  wide: Form = this;
  /** The registers that it overwrites, which hold none of its operands. */
  clobbers = 0;
  /** The opcode map: 0 for none, then 0F, 0F38 and 0F3A. */
  readonly map: number;
  readonly opcode: number;

  /** `code` is the opcode after its escape bytes, as in the manuals. `digit` fills the reg field. */
  constructor(
    readonly name: string,
    readonly shape: Shape,
    readonly prefix: Prefix,
    code: number,
    readonly traits: Trait,
    readonly digit: number,
  ) {
    const escape = code >> 8;
    this.map = escape === 0x0f3a ? 3 : escape === 0x0f38 ? 2 : escape === 0x0f ? 1 : 0;
    this.opcode = code & 0xff;
  }

  or(wide: Form): Form {
    this.wide = wide;
    return this;
  }
}

function pseudo(shape: Shape): Form {
  return new Form(Shape[shape], shape, Prefix.None, 0, Trait.None, -1);
}

export const Control = {
  enter: pseudo(Shape.Enter),
  call: pseudo(Shape.Call),
  return: pseudo(Shape.Return),
  branch: pseudo(Shape.Branch),
  endBranch: pseudo(Shape.EndBranch),
  jump: pseudo(Shape.Jump),
  endBlock: pseudo(Shape.EndBlock),
  loop: pseudo(Shape.Loop),
  endLoop: pseudo(Shape.EndLoop),
  copy: pseudo(Shape.Copy),
};
