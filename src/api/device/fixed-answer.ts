import { bytesAt } from '../../abi/memory.ts';

/**
 * For an answer that never changes, and that loaders and layers ask for many times as a program
 * starts. `write` runs once, on zeroed memory, and later answers are copies.
 */
export function fixedAnswer(
  size: number,
  write: (address: number) => void,
): (address: number) => void {
  let kept: Uint8Array | undefined;
  return (address) => {
    const target = bytesAt(address, size);
    if (kept) return target.set(kept);
    target.fill(0);
    write(address);
    kept = target.slice();
  };
}
