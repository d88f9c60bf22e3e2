/**
 * The operations of the IR. Unless its comment says otherwise, an operation works lane by lane, its
 * operands and result have one type, and that type may be scalar or vector. None traps.
 */
export enum Op {
  /** A scalar, as bits: `imm` is the low word and `aux` the high one. Belongs to no body. */
  Const,
  /** A 32-bit vector or mask constant: `data` holds each lane's bits. Belongs to no body. */
  Lanes,
  /** Argument `imm` of the function. Belongs to no body. */
  Param,
  /** One of the `params` of its `target`, a Block or a Loop. Belongs to no body. */
  Phi,
  /** The address of `imm` bytes of the frame, 32-byte aligned and not cleared. Belongs to no body. */
  StackSlot,

  Add,
  Sub,
  Mul,
  /** Float, or signed and truncating. An integer divided by zero gives all ones. */
  Div,
  DivU,
  /** Signed, with the sign of the dividend. A remainder by zero is the dividend. */
  Rem,
  RemU,
  /** The high half of a 32-bit product. */
  MulHigh,
  MulHighU,
  Neg,
  Abs,
  /** Float or signed: `a < b ? a : b`, so a NaN gives `b`. */
  Min,
  /** Float or signed: `a > b ? a : b`, so a NaN gives `b`. */
  Max,
  MinU,
  MaxU,
  /** `a * b + c`, rounded once. Passes never fuse or split floats on their own. */
  Fma,
  Sqrt,
  /** Rounds a float to a whole float; `imm` is a Rounding. */
  Round,

  /** The bitwise operations take integers, booleans and floats. */
  And,
  /** `a & ~b`. */
  AndNot,
  Or,
  Xor,
  Not,
  /** A shift's count is 32 bits wide, is taken modulo the width, and may stay scalar. */
  Shl,
  ShrU,
  ShrS,
  /** The counts are of 32-bit values; zero has 32 leading and trailing zeros. */
  PopCount,
  LeadingZeros,
  TrailingZeros,

  /** Comparisons give a Bool or a Mask. With a NaN, only Ne is true. */
  Eq,
  Ne,
  Lt,
  Le,
  LtU,
  LeU,
  /** `a ? b : c`. A scalar condition may choose between vectors. */
  Select,

  /** Same bits, same width. A true lane of a Mask is all ones. */
  Bitcast,
  /**
   * Between any two numeric types, reading integers as signed. A float becomes an integer by
   * truncation; out of range, or NaN, it gives the most negative integer.
   */
  Convert,
  /** As Convert, with unsigned integers. An out-of-range float gives some fixed value. */
  ConvertU,
  /** F32 to the nearest I32, ties to even; out of range as Convert. */
  RoundToInt,
  /** The low 16 bits of an I32, as a half float, to F32. */
  HalfToFloat,
  /** F32 to a half float in the low 16 bits of an I32; `imm` is a Rounding. */
  FloatToHalf,
  /** Two 32-bit words, low then high, to an I64. */
  Join,
  /** The high word of an I64. Convert gives the low one. */
  HighWord,

  Splat,
  /** Lane `b` (a scalar below LANES) of vector `a`. */
  Extract,
  /** Vector `a` with lane `b` replaced by scalar `c`. */
  Insert,
  /** Lane i is lane `data[i]` of `a` followed by `b`. For 32-bit lanes and masks. */
  Shuffle,
  /** Lane i is lane `b[i] % LANES` of `a`. For 32-bit lanes and masks. */
  Permute,
  /** An I32 with bit i set where lane i of a Mask is true, or a 32-bit lane has its top bit set. */
  MaskBits,
  /** The Mask whose lane i is bit i of an I32. */
  BitsToMask,
  /** Whether any, or every, lane of a Mask is true. */
  Any,
  All,

  /** Treats two VI32 as 8- or 16-bit fields; `imm` is a Packed. */
  Packed,
  /** Within each 16 bytes of a VI32, byte i is byte `data[i]`, or zero where that is negative. */
  ShuffleBytes,

  /**
   * Reads from address `a` plus `imm`; `aux` is an Access. A vector's lanes are adjacent. With a
   * Mask as `b`, false lanes read nothing and give zero.
   */
  Load,
  /** Writes `b` at address `a` plus `imm`; `aux` is an Access. `c` is an optional Mask. */
  Store,
  /** A 32-bit vector with its low half from address `a` plus `imm`, its high half from `b` plus `imm`. */
  LoadHalves,
  /** Writes the low half of `c` at `a` plus `imm`, then its high half at `b` plus `imm`. */
  StoreHalves,
  /**
   * Lane i reads from address `a` plus `b[i]` plus `imm`; `aux` is an Access. The offsets are signed
   * VI32 or VI64. With a Mask as `c`, false lanes read nothing and give zero.
   */
  Gather,
  /** Lane i, in rising order and where Mask `d` is true, writes `c[i]` at `a` plus `b[i]` plus `imm`. */
  Scatter,
  /** Updates the I32 or I64 at `a` with `b` and gives the old value; `imm` is an Atomic. */
  Atomic,
  /** Writes `c` at `a` if it holds `b`, and gives the old value. */
  CompareExchange,
  /** Orders earlier writes, streaming ones too, before later reads and writes. */
  Fence,
  /** Hints that address `a` plus `imm` will be read, or if `aux` is 1, written. Any address will do. */
  Prefetch,
  /** Calls address `a` with up to six I32 or I64 arguments, by the System V convention. */
  Call,

  /** Declares a variable that starts as `a`. Optimizing turns variables into Phis. */
  Variable,
  Get,
  Set,

  /** Runs `body`. A Jump to it goes on after it, and gives values to its `params`. */
  Block,
  /**
   * Runs `body`, with `args` as its first `params`. A Jump to it repeats; it never falls through.
   * `imm` is 1 if it must not be unrolled.
   */
  Loop,
  /** Runs `body` if Bool `a` is true, or else goes on. `imm` is 1 if that is rare. */
  If,
  /** Passes `args` to `target`, an enclosing Block or Loop. */
  Jump,
  Return,

  /** An operation that a front end defines by `imm` and `data`, and lowers before the back end. */
  Intrinsic,
  /** An Intrinsic that may be dropped when nothing uses it, but not moved. */
  RemovableIntrinsic,
  /** Result `imm` of `a`, an intrinsic with several. */
  Result,
}

export enum Rounding {
  Nearest,
  Down,
  Up,
  TowardZero,
}

export enum Atomic {
  Add,
  And,
  Or,
  Xor,
  Min,
  Max,
  MinU,
  MaxU,
  Exchange,
}

/** Flags of a memory access. */
export enum Access {
  Plain = 0,
  /** Each 32-bit integer is one byte in memory: zero-extended when read, truncated when written. */
  Byte = 1,
  /** As Byte, with two bytes. */
  Short = 2,
  /** The memory does not change while the function runs, so equal reads may be merged. */
  ReadOnly = 4,
  /** ReadOnly, and safe to read wherever the address is known, so the read may be hoisted. */
  Constant = 12,
  /** Never merged, moved or dropped: other threads use this memory. */
  Volatile = 16,
  /** A 32-byte aligned, unmasked vector store that bypasses the cache. A Fence must follow. */
  Streaming = 32,
}

/** `S` and `U` mean signed and unsigned fields; `Sat` saturates. */
export enum Packed {
  Add8,
  Sub8,
  AddSatU8,
  SubSatU8,
  /** `(a + b + 1) >> 1`. */
  AverageU8,
  MinU8,
  MaxU8,
  Add16,
  Sub16,
  AddSatU16,
  SubSatU16,
  AddSatS16,
  AverageU16,
  MinU16,
  MaxU16,
  MinS16,
  MaxS16,
  MulLow16,
  MulHighU16,
  MulHighS16,
  /** `(a * b + 0x4000) >> 15`, signed. */
  MulRoundS16,
  /** The shifts take a constant scalar count as `b`. */
  Shl16,
  ShrU16,
  ShrS16,
  /** Each 32-bit lane is the sum of the products of its two signed 16-bit pairs. */
  MulAddS16,
  /** Each 16 bits are the saturated sum of two products of `a`'s unsigned and `b`'s signed bytes. */
  MulAddU8S8,
  /** The rest work within each 16 bytes. These narrow signed fields: first `a`'s, then `b`'s. */
  PackSatU8,
  PackSatU16,
  PackSatS16,
  /** These alternate the fields of the low, or high, 8 bytes of `a` and `b`. */
  InterleaveLow8,
  InterleaveHigh8,
  InterleaveLow16,
  InterleaveHigh16,
}
