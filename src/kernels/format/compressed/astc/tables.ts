// The parts of ASTC that depend on only a few bits, worked out once for all their values.

/** The ranges that a sequence of integers can have, by their number of values. */
const RANGES = [2, 3, 4, 5, 6, 8, 10, 12, 16, 20, 24, 32, 40, 48, 64, 80, 96, 128, 160, 192, 256];
const WEIGHT_RANGES = 12;
export const SMALLEST_COLOUR_RANGE = 4;
export const MAX_COLOUR_VALUES = 18;
export const MAX_WEIGHTS = 64;
/** The tables of unquantized values have this many entries for each range. */
export const RANGE_STRIDE = 256;
export const BLOCK_BITS = 128;

/** Each value is some plain bits below a digit, and a group's digits are packed together. */
interface Encoding {
  readonly bits: number;
  readonly base: 1 | 3 | 5;
}

/** By base: how many bits of the packed digits follow each value of a group. */
const DIGIT_BITS = { 1: [0, 0, 0, 0, 0, 0, 0, 0], 3: [2, 2, 1, 2, 1], 5: [3, 2, 2] };

/**
 * By range: the digit's factor, and the pattern into which the plain bits are spread, where "b" is
 * the second lowest of them.
 */
type Spread = Record<number, [factor: number, pattern: string]>;
const COLOUR_SPREAD: Spread = {
  6: [204, '000000000'],
  10: [113, '000000000'],
  12: [93, 'b000b0bb0'],
  20: [54, 'b0000bb00'],
  24: [44, 'cb000cbcb'],
  40: [26, 'cb0000cbc'],
  48: [22, 'dcb000dcb'],
  80: [13, 'dcb0000dc'],
  96: [11, 'edcb000ed'],
  160: [6, 'edcb0000e'],
  192: [5, 'fedcb000f'],
};
const WEIGHT_SPREAD: Spread = {
  6: [50, '0000000'],
  10: [28, '0000000'],
  12: [23, 'b000b0b'],
  20: [13, 'b0000b0'],
  24: [11, 'cb000cb'],
};

const bitsOf = (value: number, shift: number, count = 1): number =>
  (value >> shift) & (2 ** count - 1);

const tabulate = (length: number, entry: (index: number) => number): number[] =>
  Array.from({ length }, (_, index) => entry(index));

const packAll = (values: readonly number[], bits: number): number =>
  values.reduceRight((packed, value) => (packed << bits) | value, 0);

function encodingOf(range: number): Encoding {
  const base = range % 3 === 0 ? 3 : range % 5 === 0 ? 5 : 1;
  return { bits: Math.log2(range / base), base };
}

function sequenceBits(range: number, count: number): number {
  const { bits, base } = encodingOf(range);
  const group = DIGIT_BITS[base];
  return count * bits + Math.ceil((count * group.reduce((sum, each) => sum + each)) / group.length);
}

function unpackTrits(packed: number): number[] {
  let low = bitsOf(packed, 0, 5);
  let upper = [bitsOf(packed, 5, 2), bitsOf(packed, 7)];
  if (bitsOf(packed, 2, 3) === 7) {
    low = (bitsOf(packed, 5, 3) << 2) | (packed & 3);
    upper = [2, 2];
  } else if (upper[0] === 3) {
    upper = [upper[1], 2];
  }
  const [first, second, third] = [low & 3, bitsOf(low, 2, 2), bitsOf(low, 4)];
  if (first === 3) return [Math.min(second, 2), third, 2, ...upper];
  return second === 3 ? [first, 2, 2, ...upper] : [first, second, third, ...upper];
}

function unpackQuints(packed: number): number[] {
  const [middle, top] = [bitsOf(packed, 1, 2), bitsOf(packed, 5, 2)];
  if (middle === 3 && top === 0) return [4, 4, packed & 1 ? 4 : bitsOf(packed, 3, 2)];
  const low = middle === 3 ? (packed & 0b11001) | ((top ^ 3) << 1) : packed & 31;
  const last = middle === 3 ? 4 : top;
  return (low & 7) === 5 ? [low >> 3, 4, last] : [low & 7, low >> 3, last];
}

/** To `width` bits. `value` has its digit above its plain bits. */
function unquantize(range: number, value: number, width: number, spreads: Spread): number {
  const { bits, base } = encodingOf(range);
  if (value >= range) return 0;
  if (base === 1)
    return parseInt(value.toString(2).padStart(bits, '0').repeat(width).slice(0, width), 2);
  if (bits === 0) return Math.round((value * (2 ** width - 1)) / (range - 1));
  const [factor, pattern] = spreads[range];
  const spread = pattern.replace(
    /[b-f]/g,
    (letter) => `${bitsOf(value, 'abcdef'.indexOf(letter))}`,
  );
  const flip = value & 1 ? 2 ** pattern.length - 1 : 0;
  return (
    ((((value >> bits) * factor + parseInt(spread, 2)) ^ flip) >> 2) | (flip & (1 << (width - 1)))
  );
}

/** The width and height of the weight grid, or null if the mode is reserved. */
function gridOf(mode: number): number[] | null {
  const [a, b] = [bitsOf(mode, 5, 2), bitsOf(mode, 7, 2)];
  if (mode & 3) {
    const narrow = b & 2 ? [(b & 1) + 2, a + 2] : [a + 2, b + 6];
    return [[b + 4, a + 2], [b + 8, a + 2], [a + 2, b + 8], narrow][bitsOf(mode, 2, 2)];
  }
  if ((mode & 15) === 0) return null;
  const fixed = [[6, 10], [10, 6], null, null][a];
  return [[12, a + 2], [a + 2, 12], [a + 6, bitsOf(mode, 9, 2) + 6], fixed][b];
}

/** In six bits each from the lowest: width, height, planes and range; then the weights' bits. */
function describeMode(mode: number): number {
  const grid = gridOf(mode);
  if (!grid) return 0;
  const [precise, dual] = (mode & 0x183) === 0x100 ? [0, 0] : [bitsOf(mode, 9), bitsOf(mode, 10)];
  const range = 2 * (mode & 3 || bitsOf(mode, 2, 2)) + bitsOf(mode, 4) - 2 + 6 * precise;
  const count = grid[0] * grid[1] * (dual + 1);
  const bits = sequenceBits(RANGES[range], count);
  if (count > MAX_WEIGHTS || bits < 24 || bits > 96) return 0;
  return packAll([...grid, dual + 1, range, bits], 6);
}

function tabulateRanges(
  ranges: number[],
  entry: (range: number, value: number) => number,
): number[] {
  return ranges.flatMap((range) => tabulate(RANGE_STRIDE, (value) => entry(range, value)));
}

export type AstcTable =
  | 'modes'
  | 'plainBits'
  | 'groupSizes'
  | 'digitBits'
  | 'digitTables'
  | 'digits'
  | 'colourRanges'
  | 'colours'
  | 'weights';

export function astcTables(): Record<AstcTable, number[]> {
  const encodings = RANGES.map(encodingOf);
  return {
    modes: tabulate(2048, describeMode),
    plainBits: encodings.map(({ bits }) => bits),
    groupSizes: encodings.map(({ base }) => DIGIT_BITS[base].length),
    digitBits: encodings.map(({ base }) => packAll(DIGIT_BITS[base], 2)),
    digitTables: encodings.map(({ base }) => (base === 5 ? 256 : 0)),
    digits: [
      ...tabulate(256, (packed) => packAll(unpackTrits(packed), 3)),
      ...tabulate(128, (packed) => packAll(unpackQuints(packed), 3)),
    ],
    // The largest range in which so many pairs of values fit into so many bits.
    colourRanges: tabulate((MAX_COLOUR_VALUES / 2 + 1) * BLOCK_BITS, (index) => {
      const count = 2 * Math.floor(index / BLOCK_BITS);
      return RANGES.findLastIndex((range) => sequenceBits(range, count) <= index % BLOCK_BITS);
    }),
    colours: tabulateRanges(RANGES, (range, value) => unquantize(range, value, 8, COLOUR_SPREAD)),
    weights: tabulateRanges(RANGES.slice(0, WEIGHT_RANGES), (range, value) => {
      const weight = unquantize(range, value, 6, WEIGHT_SPREAD);
      return weight > 32 ? weight + 1 : weight;
    }),
  };
}
