// The state of views and samplers: keys hold what shapes the code, and records hold the numbers.
import {
  type VkCompareOp,
  VkFormat,
  type VkSamplerAddressMode,
  type VkSamplerReductionMode,
  type VkSamplerYcbcrModelConversion,
} from '../../abi/generated/vulkan.ts';
import { Layout } from '../../ir/layout.ts';
import { LANES, Type } from '../../ir/types.ts';
import { BitFields } from './bit-fields.ts';

export const MAX_LOD_BIAS = 15;
export const MAX_ANISOTROPY = 16;

/** A swizzle's sources are the channels 0 to 3, and these two. */
export const SWIZZLE_ZERO = 4;
export const SWIZZLE_ONE = 5;
export const IDENTITY_SWIZZLE: readonly number[] = [0, 1, 2, 3];

export interface YcbcrState {
  readonly model: VkSamplerYcbcrModelConversion;
  readonly narrowRange: boolean;
  /** Along x and y, whether chroma samples lie on the even luma samples. */
  readonly cosited: readonly boolean[];
  readonly linearChroma: boolean;
}

export interface ViewState {
  /** Never compressed: such a view reads its image's decoded copy. */
  readonly format: VkFormat;
  readonly swizzle: readonly number[];
  readonly mipmapped: boolean;
  /** Whether it has a minimum LOD above its first level. */
  readonly clipped?: boolean;
  /** Whether byte offsets may pass 2 GiB. */
  readonly large: boolean;
  /** Whether a write must set the record's `written`. */
  readonly notesWrites?: boolean;
  readonly ycbcr?: YcbcrState;
}

export interface SamplerState {
  readonly linearMag: boolean;
  readonly linearMin: boolean;
  readonly linearMip: boolean;
  /** False where the LOD range reaches only the first level. */
  readonly mipmapped: boolean;
  readonly addressModes: readonly VkSamplerAddressMode[];
  readonly compareOp: VkCompareOp;
  readonly reduction: VkSamplerReductionMode;
  readonly anisotropic: boolean;
  readonly unnormalized: boolean;
  readonly seamless: boolean;
}

/**
 * What an image descriptor points to. A LevelLayout for each level follows. A Y′CbCr view has one
 * such record, with one level, for each of its planes.
 */
export const ViewLayout = new Layout({
  /** The routine table. A texel buffer has no record, and keeps this in place of a sampler. */
  routines: Type.I64,
  texels: Type.I64,
  written: Type.I64,
  levels: Type.I32,
  layers: Type.I32,
  /** Layers, or whole cubes. */
  elements: Type.I32,
  samples: Type.I32,
  samplePitch: Type.I32,
  minLevel: Type.F32,
  lastLevel: Type.F32,
  lastElement: Type.F32,
  /** Width, width, height and height, for each quad. */
  quadScale: [Type.F32, LANES],
});

/** The origin and the pitches count texels. */
export const LevelLayout = new Layout({
  size: [Type.I32, 3],
  extent: [Type.F32, 3],
  origin: Type.I32,
  rowPitch: Type.I32,
  slicePitch: Type.I32,
});

export const PLANE_RECORD_SIZE = ViewLayout.size + LevelLayout.size;

export const SamplerLayout = new Layout({
  bias: Type.F32,
  minLod: Type.F32,
  maxLod: Type.F32,
  maxAnisotropy: Type.F32,
  /** The bits of four floats or integers. */
  border: [Type.I32, 4],
});

/** The runs of format numbers, which a key closes up into eight bits. */
const FORMAT_RUNS: readonly [first: VkFormat, count: number][] = [
  [VkFormat.UNDEFINED, 185],
  [VkFormat.G8B8G8R8_422_UNORM, 34],
  [VkFormat.G8_B8R8_2PLANE_444_UNORM, 4],
  [VkFormat.A4R4G4B4_UNORM_PACK16, 2],
  [VkFormat.A1B5G5R5_UNORM_PACK16, 2],
];

function formatToIndex(format: VkFormat): number {
  let skipped = 0;
  for (const [first, count] of FORMAT_RUNS) {
    if (format >= first && format < first + count) return skipped + format - first;
    skipped += count;
  }
  throw new RangeError(`format ${format} cannot be viewed`);
}

function indexToFormat(index: number): VkFormat {
  let rest = index;
  for (const [first, count] of FORMAT_RUNS) {
    if (rest < count) return first + rest;
    rest -= count;
  }
  return VkFormat.UNDEFINED;
}

const packTriplets = (values: readonly number[]): number =>
  values.reduceRight((packed, value) => packed * 8 + value, 0);

const unpackTriplets = (packed: number, length: number): number[] =>
  Array.from({ length }, (_, index) => (packed >> (3 * index)) & 7);

const viewFields = new BitFields({
  format: 8,
  swizzle: 12,
  mipmapped: 1,
  clipped: 1,
  large: 1,
  ycbcr: 1,
  model: 3,
  narrowRange: 1,
  cositedX: 1,
  cositedY: 1,
  linearChroma: 1,
  notesWrites: 1,
});

export function packViewKey(view: ViewState): number {
  return viewFields.pack({
    ...view,
    ...view.ycbcr,
    format: formatToIndex(view.format),
    swizzle: packTriplets(view.swizzle),
    ycbcr: view.ycbcr !== undefined,
    cositedX: view.ycbcr?.cosited[0],
    cositedY: view.ycbcr?.cosited[1],
  });
}

export function unpackViewKey(key: number): ViewState {
  const fields = viewFields.unpack(key);
  const ycbcr = {
    model: fields.model,
    narrowRange: !!fields.narrowRange,
    cosited: [!!fields.cositedX, !!fields.cositedY],
    linearChroma: !!fields.linearChroma,
  };
  return {
    format: indexToFormat(fields.format),
    swizzle: unpackTriplets(fields.swizzle, 4),
    mipmapped: !!fields.mipmapped,
    clipped: !!fields.clipped,
    large: !!fields.large,
    notesWrites: !!fields.notesWrites,
    ycbcr: fields.ycbcr ? ycbcr : undefined,
  };
}

const samplerFields = new BitFields({
  present: 1,
  linearMag: 1,
  linearMin: 1,
  linearMip: 1,
  mipmapped: 1,
  addressModes: 9,
  compareOp: 3,
  reduction: 2,
  anisotropic: 1,
  unnormalized: 1,
  seamless: 1,
});

export function packSamplerKey(sampler: SamplerState): number {
  const addressModes = packTriplets(sampler.addressModes);
  return samplerFields.pack({ ...sampler, present: true, addressModes });
}

export function unpackSamplerKey(key: number): SamplerState {
  const fields = samplerFields.unpack(key);
  return {
    linearMag: !!fields.linearMag,
    linearMin: !!fields.linearMin,
    linearMip: !!fields.linearMip,
    mipmapped: !!fields.mipmapped,
    addressModes: unpackTriplets(fields.addressModes, 3),
    compareOp: fields.compareOp,
    reduction: fields.reduction,
    anisotropic: !!fields.anisotropic,
    unnormalized: !!fields.unnormalized,
    seamless: !!fields.seamless,
  };
}
