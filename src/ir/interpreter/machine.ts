/** The memory and the callable code that an interpreted function sees. Addresses are numbers. */
export interface Machine {
  /** A live view of `length` bytes. */
  view(address: number, length: number): DataView;
  /** Gives 32-byte aligned memory for a stack slot. */
  allocate(bytes: number): number;
  free(address: number): void;
  call(target: number, args: readonly bigint[]): bigint;
  /** Called every so many trips round loops, so that other threads can run. */
  pause?(): void;
}
