import { VkFormat, VkImageAspect } from '../../abi/generated/vulkan.ts';

export type NumericKind =
  'unorm' | 'snorm' | 'uscaled' | 'sscaled' | 'uint' | 'sint' | 'sfloat' | 'ufloat';

export type Compression =
  'BC1' | 'BC2' | 'BC3' | 'BC4' | 'BC5' | 'BC6H' | 'BC7' | 'ETC2' | 'EAC' | 'ASTC';

/** A run of bits in a texel, which is read as one little-endian number. None spans two words. */
export interface Channel {
  readonly bits: number;
  readonly shift: number;
}

/** A part of an image that has memory of its own. */
export interface PlaneInfo {
  readonly aspect: VkImageAspect;
  readonly format: VkFormat;
  readonly widthDivisor: number;
  readonly heightDivisor: number;
}

export interface FormatInfo {
  readonly format: VkFormat;
  readonly name: string;
  /** Of a texel, or of a block. Zero for a format with several planes. */
  readonly bytes: number;
  readonly blockWidth: number;
  readonly blockHeight: number;
  /** Red, green, blue and alpha, or null where absent. Depth or stencil alone is red. */
  readonly channels: readonly (Channel | null)[];
  /** Of the depth, where there is stencil too. sRGB formats are 'unorm'. */
  readonly numeric: NumericKind;
  /** Whether shaders see integers. */
  readonly integer: boolean;
  readonly srgb: boolean;
  /** COLOR, or DEPTH and STENCIL. */
  readonly aspects: number;
  /** One, or depth then stencil, or those of a Y′CbCr format. */
  readonly planes: readonly PlaneInfo[];
  readonly compression: Compression | null;
  /** How many luma texels share a chroma texel, for a format that needs a Y′CbCr conversion. */
  readonly chroma: { readonly x: number; readonly y: number } | null;
}

/** The largest value of E5B9G9R9_UFLOAT_PACK32. */
export const LARGEST_SHARED_EXPONENT_VALUE = 65408;

type Description = Partial<FormatInfo>;

const NUMERIC_KINDS = /_(UNORM|SNORM|USCALED|SSCALED|UINT|SINT|SFLOAT|UFLOAT|SRGB)(_|$)/;
const UNSUPPORTED = /^(UNDEFINED|PVRTC|R64|ASTC_\d+x\d+(x|_SFLOAT))/;

function plane(aspect: VkImageAspect, format: VkFormat, across = 1, down = 1): PlaneInfo {
  return { aspect, format, widthDivisor: across, heightDivisor: down };
}

function formatNamed(name: string): VkFormat {
  return VkFormat[name as keyof typeof VkFormat];
}

/** `fields` is as in "R5G6B5". Words are in memory order, and a packed word starts at its top. */
function describeFields(fields: string, packedBits: number): Description {
  const channels: (Channel | null)[] = [null, null, null, null];
  let position = 0;
  for (const [, letter, digits] of fields.matchAll(/([A-Z])(\d+)/g)) {
    const bits = Number(digits);
    const within = packedBits ? position % packedBits : 0;
    const shift = packedBits ? position - within + (packedBits - within - bits) : position;
    const index = 'DS'.includes(letter) ? 0 : 'RGBA'.indexOf(letter);
    if (index >= 0) channels[index] ??= { bits, shift };
    position += bits;
  }
  return { bytes: position / 8, channels };
}

function describeCompressed(name: string): Description {
  const [family, detail] = name.split('_');
  const [blockWidth, blockHeight] = family === 'ASTC' ? detail.split('x').map(Number) : [4, 4];
  const short = /^(BC1|BC4|ETC2_R8G8B8(A1)?|EAC_R11)_/.test(name);
  return { compression: family as Compression, blockWidth, blockHeight, bytes: short ? 8 : 16 };
}

function describeDepthStencil(name: string): Description {
  const depthFormats: Record<string, VkFormat> = {
    D16: VkFormat.D16_UNORM,
    D24: VkFormat.X8_D24_UNORM_PACK32,
    D32: VkFormat.D32_SFLOAT,
  };
  const depth = /D\d\d/.exec(name)?.[0];
  const planes = depth ? [plane(VkImageAspect.DEPTH, depthFormats[depth])] : [];
  if (name.includes('S8')) planes.push(plane(VkImageAspect.STENCIL, VkFormat.S8_UINT));
  const bits = depth ? Number(depth.slice(1)) : 8;
  return {
    bytes: planes.length > 1 ? 0 : bits === 24 ? 4 : bits / 8,
    channels: [{ bits, shift: 0 }, null, null, null],
    aspects: planes.reduce((all, { aspect }) => all | aspect, 0),
    planes,
  };
}

function describeYcbcr(name: string, packedBits: number): Description {
  const chroma = { x: name.includes('_444_') ? 1 : 2, y: name.includes('_420_') ? 2 : 1 };
  const planeCount = Number(/(\d)PLANE/.exec(name)?.[1] ?? 1);
  const first = name.split('_')[0];
  if (planeCount === 1) return { ...describeFields(first, packedBits), blockWidth: 2, chroma };

  const size = first.slice(1);
  const single = formatNamed(`R${size}_UNORM${packedBits ? '_PACK16' : ''}`);
  const double = formatNamed(`R${size}G${size}_UNORM${packedBits ? '_2PACK16' : ''}`);
  const planes = [
    plane(VkImageAspect.PLANE_0, single),
    plane(VkImageAspect.PLANE_1, planeCount === 2 ? double : single, chroma.x, chroma.y),
    plane(VkImageAspect.PLANE_2, single, chroma.x, chroma.y),
  ];
  const channel = { bits: parseInt(size), shift: 0 };
  const channels = [channel, channel, channel, null];
  return { channels, planes: planes.slice(0, planeCount), chroma };
}

function describeLayout(name: string): Description {
  const packedBits = Number(/PACK(\d+)/.exec(name)?.[1] ?? 0);
  if (name.includes('_BLOCK')) return describeCompressed(name);
  if (/^(D|X8_D|S8)/.test(name)) return describeDepthStencil(name);
  if (/_4\d\d_/.test(name)) return describeYcbcr(name, packedBits);
  return describeFields(name.split('_')[0], packedBits);
}

/** A format's name spells out its layout, so the names are the table. */
function describe(format: VkFormat): FormatInfo | null {
  const name: string = VkFormat[format] ?? '';
  const kind = NUMERIC_KINDS.exec(name)?.[1];
  if (!kind || UNSUPPORTED.test(name)) return null;
  const numeric = (kind === 'SRGB' ? 'unorm' : kind.toLowerCase()) as NumericKind;
  return {
    format,
    name,
    bytes: 0,
    blockWidth: 1,
    blockHeight: 1,
    channels: [null, null, null, null],
    numeric,
    integer: numeric === 'uint' || numeric === 'sint',
    srgb: kind === 'SRGB',
    aspects: VkImageAspect.COLOR,
    planes: [plane(VkImageAspect.COLOR, format)],
    compression: null,
    chroma: null,
    ...describeLayout(name),
  };
}

const described = new Map<VkFormat, FormatInfo | null>();

/** Null for UNDEFINED, and for whatever the driver has no code for. */
export function findFormat(format: VkFormat): FormatInfo | null {
  let info = described.get(format);
  if (info === undefined) {
    info = describe(format);
    described.set(format, info);
  }
  return info;
}

export function formatInfo(format: VkFormat): FormatInfo {
  const info = findFormat(format);
  if (!info) throw new RangeError(`format ${VkFormat[format] ?? format} is not supported`);
  return info;
}

/** How many 32-bit words hold a texel. */
export function texelWords(format: VkFormat): number {
  return Math.ceil(formatInfo(format).bytes / 4);
}

/** The format of the surface that holds `aspect`. */
export function aspectFormat(format: VkFormat, aspect: VkImageAspect): VkFormat {
  return formatInfo(format).planes.find((each) => each.aspect === aspect)?.format ?? format;
}

/** Whether every channel is a linear UNORM byte, which packed arithmetic can filter. */
export function hasByteChannels(info: FormatInfo): boolean {
  const bytes = info.channels.every((channel) => !channel || channel.bits === 8);
  return bytes && info.numeric === 'unorm' && !info.srgb && !info.compression;
}

/** The formats that may view an image of `format`, or its planes, or with `blocks` its blocks. */
export function compatibleFormats(format: VkFormat, blocks: boolean): VkFormat[] {
  const { aspects, compression, planes, blockWidth } = formatInfo(format);
  if (aspects !== VkImageAspect.COLOR || (blockWidth > 1 && !(compression && blocks))) return [];
  const sizes = planes.map((each) => formatInfo(each.format).bytes);
  return Object.values(VkFormat).filter((other): other is VkFormat => {
    const info = typeof other === 'number' ? findFormat(other) : null;
    return info?.aspects === aspects && info.blockWidth === 1 && sizes.includes(info.bytes);
  });
}
