// The devices that tests run on.
import { resolve } from 'node:path';
import { findDriver, SUBJECT, systemLavapipe } from '../../scripts/drivers/drivers.ts';
import { bytesAt } from '../../src/abi/memory.ts';
import { Gpu, type Allocation, type GpuOptions } from '../../src/client/index.ts';

const GUARD_BYTES = 4096;
const GUARD = Buffer.alloc(GUARD_BYTES, 0xa5);

/** Scoria, unless SCORIA_TEST_DRIVER names the manifest of another driver. */
export const testedManifest = resolve(
  process.env.SCORIA_TEST_DRIVER ?? findDriver(SUBJECT).manifest,
);
export const referenceManifest = () =>
  resolve(process.env.SCORIA_TEST_REFERENCE ?? systemLavapipe());

/**
 * Surrounds every buffer and image with guard bytes, and throws when it frees one whose guards
 * were written to. New memory holds the same pattern, so nothing can rely on zeroes.
 */
class GuardedGpu extends Gpu {
  override allocate({
    size,
    memoryTypeBits,
  }: {
    size: number;
    memoryTypeBits: number;
  }): Allocation {
    const paddedSize = size + 2 * GUARD_BYTES;
    const { memory, address } = super.allocate({ size: paddedSize, memoryTypeBits });
    const bytes = bytesAt(address, paddedSize).fill(GUARD[0]);
    this.defer(() => {
      const intact = (start: number) => GUARD.equals(bytes.subarray(start, start + GUARD_BYTES));
      if (!intact(0)) throw new Error(`The driver wrote before an object of ${size} bytes`);
      if (!intact(GUARD_BYTES + size)) {
        throw new Error(`The driver wrote past an object of ${size} bytes`);
      }
    });
    return { memory, offset: GUARD_BYTES, address: address + GUARD_BYTES };
  }
}

/** A new device on the driver under test. */
export function openGpu(options: GpuOptions = {}): Gpu {
  return new GuardedGpu({ manifest: testedManifest, ...options });
}

function once<T>(create: () => T): () => T {
  let value: T | undefined;
  return () => (value ??= create());
}

/** The device that the tests of one file share. */
export const testGpu = once(() => openGpu());
/** lavapipe, to compare with. */
export const referenceGpu = once(() => new Gpu({ manifest: referenceManifest() }));

/** Runs `work` on the shared device, then destroys what it created and checks the guards. */
export function withGpu<T>(work: (gpu: Gpu) => T): T {
  return testGpu().scoped(() => work(testGpu()));
}
