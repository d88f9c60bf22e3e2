import { writeBigU64 } from './memory.ts';
import { native } from './native.ts';

/**
 * Blocks the calling thread, with the lock released, until `condition` holds (true) or `timeout`
 * nanoseconds pass (false). The condition is tested again after every signal, every finished
 * submission and every `native.wake()`. It may throw.
 */
export function waitUntil(condition: () => boolean, timeout: bigint | number = Infinity): boolean {
  const deadline = native.now() + Number(timeout);
  for (;;) {
    const epoch = native.epoch();
    if (condition()) return true;
    if (native.now() >= deadline) return false;
    native.sleep(epoch, deadline);
  }
}

/** The host's counterpart of the `signal` routine. */
export function signalWord(address: number, value: bigint): void {
  writeBigU64(address, value);
  native.wake();
}
