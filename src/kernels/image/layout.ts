// Where the texels of one plane of an image lie in memory.
import type { VkFormat } from '../../abi/generated/vulkan.ts';
import { formatInfo } from '../format/info.ts';
import { BLOCK_HEIGHT, BLOCK_WIDTH, type Surface } from './surface.ts';

export const IMAGE_ALIGNMENT = 64;
/** Generated code reads up to a row and one vector of texels past the last that it needs. */
const END_PADDING = 128;
/** Rows that are a multiple of this apart compete for a few sets of the cache. */
const CONFLICTING_PITCH = 512;

export interface PlaneShape {
  readonly format: VkFormat;
  /** Width, height and depth, in texels. */
  readonly extent: readonly number[];
  readonly levels: number;
  readonly layers: number;
  readonly samples: number;
  readonly optimal: boolean;
  /** Every level has room for a whole number of rectangles of this width and height. */
  readonly granule?: readonly number[];
}

/** A level's address counts from the start of its plane. A compressed level's size counts blocks. */
export interface PlaneLayout {
  readonly levels: readonly Surface[];
  readonly size: number;
}

function roundUp(value: number, multiple: number): number {
  return Math.ceil(value / multiple) * multiple;
}

function levelExtent(extent: readonly number[], level: number): number[] {
  return extent.map((size) => Math.max(size >> level, 1));
}

/** Every offset and pitch is a whole number of texels, so that code can count in texels. */
export function layOutPlane(shape: PlaneShape): PlaneLayout {
  const { format, samples, granule = [1, 1] } = shape;
  const { bytes, blockWidth, blockHeight } = formatInfo(format);
  const line = (IMAGE_ALIGNMENT / (bytes & -bytes)) * bytes;
  const levels: Surface[] = [];
  let address = 0;
  for (let level = 0; level < shape.levels; level++) {
    const [texelsWide, texelsHigh, depth] = levelExtent(shape.extent, level);
    const width = Math.ceil(texelsWide / blockWidth);
    const height = Math.ceil(texelsHigh / blockHeight);
    let rowPitch = roundUp(roundUp(width, granule[0]), BLOCK_WIDTH) * bytes;
    if (shape.optimal && rowPitch > line) {
      rowPitch = roundUp(rowPitch, line);
      if (rowPitch % CONFLICTING_PITCH === 0) rowPitch += line;
    }
    const samplePitch = roundUp(
      rowPitch * roundUp(roundUp(height, granule[1]), BLOCK_HEIGHT),
      line,
    );
    const layerPitch = samplePitch * samples;
    const layers = shape.layers * depth;
    levels.push({
      format,
      address,
      width,
      height,
      layers,
      samples,
      rowPitch,
      layerPitch,
      samplePitch,
    });
    address += layerPitch * layers;
  }
  return { levels, size: roundUp(address + levels[0].rowPitch + END_PADDING, IMAGE_ALIGNMENT) };
}
