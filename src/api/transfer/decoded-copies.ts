// Keeps the decoded copies of compressed images up to date with their blocks.
import type { Encoder } from '../../queue/encoder.ts';
import { encodeDecompress } from '../../queue/transfer/decompress.ts';
import type { Image } from '../images/image.ts';
import type { Region } from './regions.ts';

/** Follows a write to `region`. */
export function refreshDecodedCopies(encoder: Encoder, image: Image, region: Region): void {
  if (!image.info.compression) return;
  for (const [format, plane] of image.decodedCopies) {
    const decoded = plane.surface(region.level, region.firstLayer, region.surface.layers);
    encodeDecompress(encoder, format, decoded, region);
  }
}
