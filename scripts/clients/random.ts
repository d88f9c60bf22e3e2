import { createHash } from 'node:crypto';

/** Values in [-1, 1) that depend on the seed alone. */
export function randomFloats(count: number, seed: string): Float32Array {
  const bytes = createHash('shake128', { outputLength: count * 2 })
    .update(seed)
    .digest();
  return Float32Array.from({ length: count }, (_, index) => bytes.readInt16LE(index * 2) / 32768);
}
