// Decodes rows of compressed blocks into an image's decoded copy.
import type { VkFormat } from '../../abi/generated/vulkan.ts';
import type { Builder } from '../../ir/builder.ts';
import { Layout } from '../../ir/layout.ts';
import type { Func, Node } from '../../ir/node.ts';
import { Access } from '../../ir/ops.ts';
import { LANES, Type } from '../../ir/types.ts';
import { astcDecoder } from '../format/compressed/astc/decoder.ts';
import { paletteDecoder } from '../format/compressed/bc1-5.ts';
import { bc6hDecoder } from '../format/compressed/bc6h.ts';
import { bc7Decoder } from '../format/compressed/bc7.ts';
import { type Block, type Decoder, readBits } from '../format/compressed/block.ts';
import { decodedFormat } from '../format/compressed/decoded-format.ts';
import { etc2Decoder } from '../format/compressed/etc2.ts';
import { type Compression, type FormatInfo, formatInfo } from '../format/info.ts';
import { scatterTexels } from '../format/texel-memory.ts';
import { buildRowRoutine, rowJobFields } from './rows.ts';

const PATCH_WIDTH = LANES / 2;

/** A row is a row of blocks, and the width counts blocks. */
export const DecompressLayout = new Layout({
  ...rowJobFields,
  /** The words of `decoderTables`. */
  tables: Type.I64,
  /** Between the rows of the decoded copy, in texels. */
  texelPitch: Type.I32,
});

const DECODERS: Partial<Record<Compression, Decoder<string>>> = {
  BC6H: bc6hDecoder,
  BC7: bc7Decoder,
  ETC2: etc2Decoder,
  EAC: etc2Decoder,
  ASTC: astcDecoder,
};

const decoderOf = (compression: Compression): Decoder<string> =>
  DECODERS[compression] ?? paletteDecoder;

export interface DecoderTables {
  readonly words: readonly number[];
  /** The index of each table's first word. */
  readonly starts: Readonly<Record<string, number>>;
}

export function decoderTables(compression: Compression): DecoderTables {
  const words: number[] = [];
  const starts: Record<string, number> = {};
  for (const [name, values] of Object.entries(decoderOf(compression).tables())) {
    starts[name] = words.length;
    words.push(...values);
  }
  return { words, starts };
}

/** Writes a block two rows at a time. Lanes past its edge repeat the last texel. */
function blockWriter(b: Builder, info: FormatInfo, target: Node, pitch: Node): Block['write'] {
  const { blockWidth, blockHeight } = info;
  const { bytes } = formatInfo(decodedFormat(info.format));
  const texels = { base: target, bytes, large: false, padded: false, access: Access.Plain };
  const fitsPatches = bytes === 4 && blockWidth % PATCH_WIDTH === 0 && blockHeight % 2 === 0;
  return (decode) =>
    b.for(0, blockHeight, 2, (top) => {
      b.for(0, blockWidth, PATCH_WIDTH, (left) => {
        const across = b.add(
          left,
          b.lanes(Type.VI32, (lane) => lane % PATCH_WIDTH),
        );
        const down = b.add(
          top,
          b.lanes(Type.VI32, (lane) => Math.floor(lane / PATCH_WIDTH)),
        );
        if (fitsPatches) {
          const row = b.address(target, b.mulAdd(top, pitch, left), bytes);
          return b.storeHalves(row, b.address(row, pitch, bytes), 0, decode(across, down)[0]);
        }
        const [x, y] = [b.min(across, blockWidth - 1), b.min(down, blockHeight - 1)];
        scatterTexels(b, texels, b.mulAdd(y, pitch, x), decode(x, y), b.bool(true));
      });
    });
}

/** Takes a DecompressLayout. */
export function buildDecompress(format: VkFormat, { starts }: DecoderTables): Func {
  const info = formatInfo(format);
  const decodedBytes = info.blockWidth * formatInfo(decodedFormat(format)).bytes;
  return buildRowRoutine(`decompress ${info.name}`, (b, { args, from, to, width }) => {
    const job = DecompressLayout.at(b, args);
    b.for(0, width, 1, (column) => {
      const address = b.address(from, column, info.bytes);
      decoderOf(info.compression!).decode(b, {
        info,
        address,
        bits: (position, count) => readBits(b, address, position, count),
        lookUp: (table, index) =>
          b.gather(
            Type.I32,
            job.get('tables'),
            b.shl(index, 2),
            4 * starts[table],
            Access.ReadOnly,
          ),
        write: blockWriter(b, info, b.address(to, column, decodedBytes), job.get('texelPitch')),
      });
    });
  });
}
