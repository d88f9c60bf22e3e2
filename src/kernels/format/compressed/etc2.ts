// ETC2 and EAC. Their 64-bit halves are big-endian, and number their texels column by column.
import type { Builder } from '../../../ir/builder.ts';
import type { Node } from '../../../ir/node.ts';
import { Type } from '../../../ir/types.ts';
import {
  type Block,
  type Decoder,
  field,
  pack,
  repeating,
  signExtend,
  widenToByte,
} from './block.ts';

const SMALL_MODIFIERS = [2, 5, 9, 13, 18, 24, 33, 47];
const LARGE_MODIFIERS = [8, 17, 29, 42, 60, 80, 106, 183];
const DISTANCES = [3, 6, 11, 16, 23, 32, 41, 64];

/** The four upward steps of each EAC table, as hexadecimal digits. A downward one is one longer. */
const EAC_STEPS = '258e 269c 147c 135c 257b 268a 367a 247a 1579 1479 1379 1469 2369 0129 3578 2468';

type Table = 'smallModifiers' | 'largeModifiers' | 'distances' | 'eacModifiers';
type Texels = (x: Node, y: Node) => Node;
/** The highest and the lowest bit of a field. */
type Span = readonly [high: number, low: number];

/** One half of a block. */
class Half {
  private readonly words: Node[];

  constructor(
    private readonly b: Builder,
    readonly block: Block<Table>,
    offset: number,
  ) {
    const swapped = b.shuffleBytes(b.load(Type.VI32, block.address, offset), (byte) => byte ^ 7);
    this.words = [b.extract(swapped, 0), b.extract(swapped, 1)];
  }

  /** Joins fields, the first highest. None spans bits 31 and 32. */
  bits(...spans: Span[]): Node {
    const { b } = this;
    return spans.reduce((joined, [high, low]) => {
      const count = high - low + 1;
      return b.or(b.shl(joined, count), field(b, this.words[low >> 5], low & 31, count));
    }, b.i32(0));
  }

  /** The same, widened to eight bits. */
  byte(...spans: Span[]): Node {
    const count = spans.reduce((sum, [high, low]) => sum + high - low + 1, 0);
    return widenToByte(this.b, this.bits(...spans), count);
  }

  isSet(bit: number): Node {
    return this.b.ne(this.bits([bit, bit]), 0);
  }
}

/** An EAC channel: a byte of alpha, or 11 bits widened to 16. */
function eacChannel(b: Builder, half: Half): Texels {
  const { compression, numeric } = half.block.info;
  const modifiers = half.block.lookUp(
    'eacModifiers',
    b.mulAdd(half.bits([51, 48]), 8, b.laneIndex()),
  );
  const [base, multiplier] = [half.bits([63, 56]), half.bits([55, 52])];
  const fineSteps = b.mul(modifiers, b.max(b.shl(multiplier, 3), 1));
  let palette: Node;
  if (compression === 'ETC2') {
    palette = b.clamp(b.mulAdd(modifiers, multiplier, base), 0, 255);
  } else if (numeric === 'snorm') {
    const centre = b.shl(b.max(signExtend(b, base, 8), -127), 3);
    const value = b.clamp(b.add(centre, fineSteps), -1023, 1023);
    palette = b.and(b.roundToInt(b.mul(b.toFloat(value), 0x7fff / 1023)), 0xffff);
  } else {
    const value = b.clamp(b.add(b.mulAdd(base, 8, 4), fineSteps), 0, 2047);
    palette = b.roundToInt(b.mul(b.toFloat(value), 0xffff / 2047));
  }
  const [left, right] = [half.bits([47, 32], [31, 24]), half.bits([23, 0])];
  return (x, y) => {
    const shift = b.mulAdd(b.mulAdd(b.and(x, 1), 4, y), -3, 21);
    return b.permute(palette, b.shrU(b.select(b.lt(x, 2), left, right), shift));
  };
}

/** Two colours as bytes of red, green and blue; which entries take the second; what each adds. */
interface Palette {
  readonly colours: readonly (readonly Node[])[];
  readonly second: readonly number[];
  readonly modifiers: Node;
}

/** The top bits of red, green and blue in the modes with two sub-blocks. */
const CHANNEL_TOPS = [63, 55, 47];

function subBlockPalette(
  b: Builder,
  half: Half,
  differential: Node,
  sums: Node[],
  opaque: Node,
): Palette {
  const colours = [0, 1].map((which) =>
    CHANNEL_TOPS.map((top, channel) => {
      const relative = which ? widenToByte(b, sums[channel], 5) : half.byte([top, top - 4]);
      return b.select(differential, relative, half.byte([top - 4 * which, top - 4 * which - 3]));
    }),
  );
  const table = b.select(b.lt(b.laneIndex(), 4), half.bits([39, 37]), half.bits([36, 34]));
  const small = b.select(opaque, half.block.lookUp('smallModifiers', table), 0);
  const large = half.block.lookUp('largeModifiers', table);
  const sizes = b.select(repeating(b, Type.Mask, [0, 1]), large, small);
  const modifiers = b.mul(sizes, repeating(b, Type.VI32, [1, 1, -1, -1]));
  return { colours, second: [0, 0, 0, 0, 1, 1, 1, 1], modifiers };
}

function tPalette(b: Builder, half: Half): Palette {
  const colours = [
    [half.byte([60, 59], [57, 56]), half.byte([55, 52]), half.byte([51, 48])],
    [half.byte([47, 44]), half.byte([43, 40]), half.byte([39, 36])],
  ];
  const distance = half.block.lookUp('distances', half.bits([35, 34], [32, 32]));
  const modifiers = b.mul(distance, repeating(b, Type.VI32, [0, 1, 0, -1]));
  return { colours, second: [0, 1, 1, 1], modifiers };
}

function hPalette(b: Builder, half: Half): Palette {
  const colours = [
    [half.byte([62, 59]), half.byte([58, 56], [52, 52]), half.byte([51, 51], [49, 47])],
    [half.byte([46, 43]), half.byte([42, 39]), half.byte([38, 35])],
  ];
  const [first, second] = colours.map((rgb) => pack(b, 8, [...rgb].reverse()));
  const index = b.mulAdd(half.bits([34, 34], [32, 32]), 2, b.select(b.ge(first, second), 1, 0));
  const modifiers = b.mul(half.block.lookUp('distances', index), repeating(b, Type.VI32, [1, -1]));
  return { colours, second: [0, 0, 1, 1], modifiers };
}

function opaqueColour(b: Builder, rgb: readonly Node[]): Node {
  return pack(b, 8, [...rgb.map((value) => b.clamp(value, 0, 255)), b.i32(255)]);
}

function planarTexels(b: Builder, half: Half): Texels {
  const origin = [
    half.byte([62, 57]),
    half.byte([56, 56], [54, 49]),
    half.byte([48, 48], [44, 43], [41, 39]),
  ];
  const right = [half.byte([38, 34], [32, 32]), half.byte([31, 25]), half.byte([24, 19])];
  const below = [half.byte([18, 13]), half.byte([12, 6]), half.byte([5, 0])];
  return (x, y) => {
    const rgb = origin.map((start, channel) => {
      const down = b.mulAdd(y, b.sub(below[channel], start), 2);
      return b.add(start, b.shrS(b.mulAdd(x, b.sub(right[channel], start), down), 2));
    });
    return opaqueColour(b, rgb);
  };
}

/** Which of a differential block's sums overflows selects the mode. */
function decodeColours(b: Builder, half: Half, write: (texels: Texels) => void): void {
  const punchesThrough = half.block.info.name.includes('A1_');
  const differential = punchesThrough ? b.bool(true) : half.isSet(33);
  const opaque = punchesThrough ? half.isSet(33) : b.bool(true);
  const sums = CHANNEL_TOPS.map((top) =>
    b.add(half.bits([top, top - 4]), signExtend(b, half.bits([top - 5, top - 7]), 3)),
  );
  const [isT, isH, isPlanar] = sums.map((sum) => b.and(differential, b.gtU(sum, 31)));

  const paint = ({ colours, second, modifiers }: Palette): void => {
    const isSecond = repeating(b, Type.Mask, second);
    const rgb = colours[0].map((first, channel) =>
      b.add(b.select(isSecond, colours[1][channel], first), modifiers),
    );
    const kept = b.select(opaque, -1, repeating(b, Type.VI32, [-1, -1, 0, -1]));
    const palette = b.and(opaqueColour(b, rgb), kept);
    write((x, y) => {
      const texel = b.mulAdd(x, 4, y);
      const [low, high] = [half.bits([15, 0]), half.bits([31, 16])].map((plane) =>
        field(b, plane, texel, 1),
      );
      const subBlock = b.shrU(b.select(half.isSet(32), y, x), 1);
      return b.permute(palette, pack(b, 1, [low, high, subBlock]));
    });
  };
  b.block((done) => {
    const mode = (applies: Node, decode: () => void): void =>
      b.if(applies, () => {
        decode();
        b.jump(done);
      });
    mode(isT, () => paint(tPalette(b, half)));
    mode(isH, () => paint(hPalette(b, half)));
    mode(isPlanar, () => write(planarTexels(b, half)));
    paint(subBlockPalette(b, half, differential, sums, opaque));
  });
}

export const etc2Decoder: Decoder<Table> = {
  tables: () => ({
    smallModifiers: SMALL_MODIFIERS,
    largeModifiers: LARGE_MODIFIERS,
    distances: DISTANCES,
    eacModifiers: EAC_STEPS.split(' ').flatMap((digits) => {
      const steps = [...digits].map((digit) => parseInt(digit, 16));
      return [...steps.map((step) => -step - 1), ...steps];
    }),
  }),
  decode(b, block) {
    const halves = (block.info.bytes === 8 ? [0] : [0, 8]).map((at) => new Half(b, block, at));
    if (block.info.compression === 'EAC') {
      const channels = halves.map((half) => eacChannel(b, half));
      return block.write((x, y) => [
        pack(
          b,
          16,
          channels.map((texels) => texels(x, y)),
        ),
      ]);
    }
    const alpha = halves.length > 1 ? eacChannel(b, halves[0]) : null;
    decodeColours(b, halves[halves.length - 1], (colour) =>
      block.write((x, y) => [
        alpha ? pack(b, 24, [b.and(colour(x, y), 0xffffff), alpha(x, y)]) : colour(x, y),
      ]),
    );
  },
};
