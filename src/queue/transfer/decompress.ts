import { allocate } from '../../abi/allocation.ts';
import type { VkFormat } from '../../abi/generated/vulkan.ts';
import { wordsAt } from '../../abi/memory.ts';
import { type Compression, formatInfo } from '../../kernels/format/info.ts';
import type { Surface } from '../../kernels/image/surface.ts';
import {
  buildDecompress,
  type DecoderTables,
  decoderTables,
  DecompressLayout,
} from '../../kernels/transfer/decompress.ts';
import type { Encoder } from '../encoder.ts';
import { sharedRoutine } from '../routines.ts';
import { encodeRowJob, placeIn } from './row-job.ts';

/** A rectangle of blocks, in every layer of a surface. */
export interface Blocks {
  readonly surface: Surface;
  readonly x: number;
  readonly y: number;
  readonly width: number;
  readonly height: number;
}

const loadedTables = new Map<Compression, DecoderTables & { address: number }>();

/** Puts a decoder's tables into native memory on first use, for the life of the process. */
function loadTables(compression: Compression): DecoderTables & { address: number } {
  let loaded = loadedTables.get(compression);
  if (!loaded) {
    const tables = decoderTables(compression);
    const { length } = tables.words;
    loaded = { ...tables, address: length && allocate(4 * length) };
    wordsAt(loaded.address, length).set(tables.words);
    loadedTables.set(compression, loaded);
  }
  return loaded;
}

/** Decodes `blocks`, read as `format`, to the same place in `decoded`. */
export function encodeDecompress(
  encoder: Encoder,
  format: VkFormat,
  decoded: Surface,
  { surface, x, y, width, height }: Blocks,
): void {
  const { compression, blockWidth, blockHeight } = formatInfo(format);
  const { bytes } = formatInfo(decoded.format);
  const tables = loadTables(compression!);
  const corner = placeIn(decoded, x * blockWidth, y * blockHeight);
  encodeRowJob(encoder, {
    routine: sharedRoutine(`decompress ${format}`, () => buildDecompress(format, tables)),
    to: { ...corner, rowPitch: decoded.rowPitch * blockHeight },
    from: placeIn(surface, x, y),
    box: { width, height, slices: surface.layers },
    bytes: blockWidth * blockHeight * bytes,
    layout: DecompressLayout,
    values: { tables: tables.address, texelPitch: decoded.rowPitch / bytes },
  });
}
