import { Packed } from '../ir/ops.ts';
import { Form, Prefix, Shape, Trait } from './form.ts';

const { Commutative, Imm8, RegisterOnly, Wide } = Trait;
const XMM = Trait.Vex | Trait.VectorResult;
const YMM = XMM | Trait.Long;

function form(name: string, shape: Shape, prefix: Prefix, code: number, traits: Trait): Form {
  return new Form(name, shape, prefix, code, traits, -1);
}

/** Most instructions on whole registers have this prefix and shape. */
function ymm(name: string, code: number, traits = Trait.None, prefix = Prefix.X66): Form {
  return form(name, Shape.Plain, prefix, code, YMM | traits);
}

/** The `ps` form, with its `pd` twin. */
function float(stem: string, code: number, traits = Trait.None): Form {
  return ymm(`${stem}ps`, code, traits, Prefix.None).or(ymm(`${stem}pd`, code, traits));
}

/** A form whose twin differs in VEX.W. */
function sized(
  narrow: string,
  wide: string,
  shape: Shape,
  code: number,
  traits: Trait,
  prefix = Prefix.X66,
): Form {
  return form(narrow, shape, prefix, code, traits).or(
    form(wide, shape, prefix, code, traits | Wide),
  );
}

/** The 132 form. Those for the other operand orders are 0x10 and 0x20 further on. */
function fma(stem: string, code: number): Form {
  return sized(`${stem}132ps`, `${stem}132pd`, Shape.Fma, code, YMM);
}

function shiftBy(name: string, code: number, digit: number): Form {
  return new Form(name, Shape.ResultInV, Prefix.X66, code, YMM | Imm8 | RegisterOnly, digit);
}

function store(name: string, prefix: Prefix, code: number, traits: Trait): Form {
  return form(name, Shape.NoResult, prefix, code, traits);
}

/** The instructions on vector registers. */
export const Vector = {
  load: ymm('vmovups', 0x0f10, Trait.None, Prefix.None),
  loadHalf: form('vmovups', Shape.Plain, Prefix.None, 0x0f10, XMM),
  loadMasked: ymm('vpmaskmovd', 0x0f388c),
  store: store('vmovups', Prefix.None, 0x0f11, YMM),
  storeHalf: store('vmovups', Prefix.None, 0x0f11, XMM),
  storeHighHalf: store('vextractf128', Prefix.X66, 0x0f3a19, YMM | Imm8),
  storeLane: store('vmovss', Prefix.XF3, 0x0f11, XMM).or(store('vmovsd', Prefix.XF2, 0x0f11, XMM)),
  storeMasked: store('vpmaskmovd', Prefix.X66, 0x0f388e, YMM),
  storeStreaming: store('vmovntps', Prefix.None, 0x0f2b, YMM),
  /** By 32-bit offsets, and by 64-bit ones. */
  gather: sized('vpgatherdd', 'vpgatherdq', Shape.Gather, 0x0f3890, YMM),
  gatherFar: sized('vpgatherqd', 'vpgatherqq', Shape.Gather, 0x0f3891, YMM),

  fromGeneral: sized('vmovd', 'vmovq', Shape.Plain, 0x0f6e, XMM),
  toGeneral: sized('vmovd', 'vmovq', Shape.Reversed, 0x0f7e, Trait.Vex),
  broadcast: ymm('vbroadcastss', 0x0f3818).or(ymm('vbroadcastsd', 0x0f3819)),
  signBits: form(
    'vmovmskps',
    Shape.Plain,
    Prefix.None,
    0x0f50,
    Trait.Vex | Trait.Long | RegisterOnly,
  ),
  testSigns: store('vtestps', Prefix.X66, 0x0f380e, YMM),
  compareLane: store('vucomiss', Prefix.None, 0x0f2e, XMM).or(
    store('vucomisd', Prefix.X66, 0x0f2e, XMM),
  ),

  addFloat: float('vadd', 0x0f58, Commutative),
  subFloat: float('vsub', 0x0f5c),
  mulFloat: float('vmul', 0x0f59, Commutative),
  divFloat: float('vdiv', 0x0f5e),
  minFloat: float('vmin', 0x0f5d),
  maxFloat: float('vmax', 0x0f5f),
  sqrt: float('vsqrt', 0x0f51),
  compareFloat: float('vcmp', 0x0fc2, Imm8),
  round: ymm('vroundps', 0x0f3a08, Imm8).or(ymm('vroundpd', 0x0f3a09, Imm8)),
  mulAdd: fma('vfmadd', 0x0f3898),
  mulSub: fma('vfmsub', 0x0f389a),
  negatedMulAdd: fma('vfnmadd', 0x0f389c),
  negatedMulSub: fma('vfnmsub', 0x0f389e),

  and: ymm('vpand', 0x0fdb, Commutative),
  /** `~a & b`. */
  notAnd: ymm('vpandn', 0x0fdf),
  or: ymm('vpor', 0x0feb, Commutative),
  xor: ymm('vpxor', 0x0fef, Commutative),
  add: ymm('vpaddd', 0x0ffe, Commutative).or(ymm('vpaddq', 0x0fd4, Commutative)),
  sub: ymm('vpsubd', 0x0ffa).or(ymm('vpsubq', 0x0ffb)),
  mul: ymm('vpmulld', 0x0f3840, Commutative),
  mulEven: ymm('vpmuldq', 0x0f3828, Commutative),
  mulEvenUnsigned: ymm('vpmuludq', 0x0ff4, Commutative),
  abs: ymm('vpabsd', 0x0f381e),
  min: ymm('vpminsd', 0x0f3839, Commutative),
  max: ymm('vpmaxsd', 0x0f383d, Commutative),
  minUnsigned: ymm('vpminud', 0x0f383b, Commutative),
  maxUnsigned: ymm('vpmaxud', 0x0f383f, Commutative),
  equal: ymm('vpcmpeqd', 0x0f76, Commutative).or(ymm('vpcmpeqq', 0x0f3829, Commutative)),
  greater: ymm('vpcmpgtd', 0x0f66).or(ymm('vpcmpgtq', 0x0f3837)),

  shlImmediate: shiftBy('vpslld', 0x0f72, 6).or(shiftBy('vpsllq', 0x0f73, 6)),
  shrImmediate: shiftBy('vpsrld', 0x0f72, 2).or(shiftBy('vpsrlq', 0x0f73, 2)),
  sarImmediate: shiftBy('vpsrad', 0x0f72, 4),
  shl: sized('vpsllvd', 'vpsllvq', Shape.Plain, 0x0f3847, YMM),
  shr: sized('vpsrlvd', 'vpsrlvq', Shape.Plain, 0x0f3845, YMM),
  sar: ymm('vpsravd', 0x0f3846),

  /** These take `b` where the immediate's bit, or `c`, is set. */
  blend: ymm('vpblendd', 0x0f3a02, Imm8),
  blendByMask: ymm('vblendvps', 0x0f3a4a, Imm8),
  swizzle: ymm('vpshufd', 0x0f70, Imm8),
  swizzleByLanes: ymm('vpermilps', 0x0f380c),
  shuffle: ymm('vshufps', 0x0fc6, Imm8, Prefix.None),
  shuffleBytes: ymm('vpshufb', 0x0f3800),
  interleaveLow: ymm('vunpcklps', 0x0f14, Trait.None, Prefix.None),
  interleaveHigh: ymm('vunpckhps', 0x0f15, Trait.None, Prefix.None),
  /** Picks lanes of `b` by the indices in `a`. */
  permute: ymm('vpermps', 0x0f3816),
  permutePairs: ymm('vpermq', 0x0f3a00, Imm8 | Wide),
  permuteHalves: ymm('vperm2f128', 0x0f3a06, Imm8),
  insertHalf: ymm('vinsertf128', 0x0f3a18, Imm8),
  extractHalf: form('vextractf128', Shape.Reversed, Prefix.X66, 0x0f3a19, YMM | Imm8),

  widenBytes: ymm('vpmovzxbd', 0x0f3831),
  widenShorts: ymm('vpmovzxwd', 0x0f3833),
  intToFloat: ymm('vcvtdq2ps', 0x0f5b, Trait.None, Prefix.None).or(
    ymm('vcvtdq2pd', 0x0fe6, Trait.None, Prefix.XF3),
  ),
  floatToInt: ymm('vcvttps2dq', 0x0f5b, Trait.None, Prefix.XF3).or(ymm('vcvttpd2dq', 0x0fe6)),
  roundToInt: ymm('vcvtps2dq', 0x0f5b),
  floatToDouble: ymm('vcvtps2pd', 0x0f5a, Trait.None, Prefix.None),
  doubleToFloat: ymm('vcvtpd2ps', 0x0f5a),
  halfToFloat: ymm('vcvtph2ps', 0x0f3813),
  floatToHalf: form('vcvtps2ph', Shape.Reversed, Prefix.X66, 0x0f3a1d, YMM | Imm8),
  /** The twins of these two have a 64-bit integer. */
  truncateFloat: sized('vcvttss2si', 'vcvttss2si', Shape.Plain, 0x0f2c, Trait.Vex, Prefix.XF3),
  truncateDouble: sized('vcvttsd2si', 'vcvttsd2si', Shape.Plain, 0x0f2c, Trait.Vex, Prefix.XF2),
  longToFloat: form('vcvtsi2ss', Shape.Plain, Prefix.XF3, 0x0f2a, XMM | Wide).or(
    form('vcvtsi2sd', Shape.Plain, Prefix.XF2, 0x0f2a, XMM | Wide),
  ),
};

export const packedForms: Record<Packed, Form> = {
  [Packed.Add8]: ymm('vpaddb', 0x0ffc, Commutative),
  [Packed.Sub8]: ymm('vpsubb', 0x0ff8),
  [Packed.AddSatU8]: ymm('vpaddusb', 0x0fdc, Commutative),
  [Packed.SubSatU8]: ymm('vpsubusb', 0x0fd8),
  [Packed.AverageU8]: ymm('vpavgb', 0x0fe0, Commutative),
  [Packed.MinU8]: ymm('vpminub', 0x0fda, Commutative),
  [Packed.MaxU8]: ymm('vpmaxub', 0x0fde, Commutative),
  [Packed.Add16]: ymm('vpaddw', 0x0ffd, Commutative),
  [Packed.Sub16]: ymm('vpsubw', 0x0ff9),
  [Packed.AddSatU16]: ymm('vpaddusw', 0x0fdd, Commutative),
  [Packed.SubSatU16]: ymm('vpsubusw', 0x0fd9),
  [Packed.AddSatS16]: ymm('vpaddsw', 0x0fed, Commutative),
  [Packed.AverageU16]: ymm('vpavgw', 0x0fe3, Commutative),
  [Packed.MinU16]: ymm('vpminuw', 0x0f383a, Commutative),
  [Packed.MaxU16]: ymm('vpmaxuw', 0x0f383e, Commutative),
  [Packed.MinS16]: ymm('vpminsw', 0x0fea, Commutative),
  [Packed.MaxS16]: ymm('vpmaxsw', 0x0fee, Commutative),
  [Packed.MulLow16]: ymm('vpmullw', 0x0fd5, Commutative),
  [Packed.MulHighU16]: ymm('vpmulhuw', 0x0fe4, Commutative),
  [Packed.MulHighS16]: ymm('vpmulhw', 0x0fe5, Commutative),
  [Packed.MulRoundS16]: ymm('vpmulhrsw', 0x0f380b, Commutative),
  [Packed.Shl16]: shiftBy('vpsllw', 0x0f71, 6),
  [Packed.ShrU16]: shiftBy('vpsrlw', 0x0f71, 2),
  [Packed.ShrS16]: shiftBy('vpsraw', 0x0f71, 4),
  [Packed.MulAddS16]: ymm('vpmaddwd', 0x0ff5, Commutative),
  [Packed.MulAddU8S8]: ymm('vpmaddubsw', 0x0f3804),
  [Packed.PackSatU8]: ymm('vpackuswb', 0x0f67),
  [Packed.PackSatU16]: ymm('vpackusdw', 0x0f382b),
  [Packed.PackSatS16]: ymm('vpackssdw', 0x0f6b),
  [Packed.InterleaveLow8]: ymm('vpunpcklbw', 0x0f60),
  [Packed.InterleaveHigh8]: ymm('vpunpckhbw', 0x0f68),
  [Packed.InterleaveLow16]: ymm('vpunpcklwd', 0x0f61),
  [Packed.InterleaveHigh16]: ymm('vpunpckhwd', 0x0f69),
};
