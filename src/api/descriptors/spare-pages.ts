import { native } from '../../abi/native.ts';

/** Address space only, unless a faulty program writes to it. */
const BYTES = 64 * 2 ** 20;

let address: number | undefined;

/** What shaders reach through a buffer descriptor that is null or unwritten. Zero if there is no room. */
export function sparePages(): number {
  return (address ??= native.mmap(BYTES));
}
