// The bindings of the embedded runtime (icd/bindings.cc). Prefer the wrappers beside this file.

/** Routines in native code, with the same shape as generated ones. Each argument is 64 bits. */
export interface BuiltinRoutines {
  /** {address, value}: blocks the queue until the word at the address is at least the value. */
  readonly wait: number;
  /** {address, value}: stores the value and wakes every waiter. */
  readonly signal: number;
  /** {address}: stores `now()`. */
  readonly timestamp: number;
  /** {jobs, count}: runs a nested job list. */
  readonly list: number;
  /** {id, a, b, c}: calls a registered TypeScript callback. */
  readonly callback: number;
}

/**
 * Functions marked "unlocks" let other threads run TypeScript until they return, so state that
 * is shared between objects may change across them.
 */
export interface Native {
  /** The whole address space from LOWEST_ADDRESS up. Use memory.ts. */
  readonly addressSpace: SharedArrayBuffer;
  /** The folder of the bundle. */
  readonly folder: string;
  readonly routines: BuiltinRoutines;
  /** The C function `u64 (id, a, b, c)`, through which a library can run a registered callback. */
  readonly callbackFunction: number;
  /** The addresses of `Callback` and `CallContained` (icd/pool.h), for interpreted routines. */
  readonly workerCallback: number;
  readonly callContained: number;

  /** Zeroed and aligned to 16 bytes; 0 on failure. */
  malloc(bytes: number): number;
  free(address: number): void;
  memset(address: number, value: number, bytes: number): void;
  memmove(to: number, from: number, bytes: number): void;
  /** Zeroed, lazily committed pages; 0 on failure. */
  mmap(bytes: number): number;
  /** Whether `ulimit -v` leaves room for this many bytes more: 1 or 0. */
  hasAddressSpace(bytes: number): number;
  munmap(address: number, bytes: number): void;
  /** Copies code to pages of its own and makes them executable and read-only; 0 on failure. */
  installCode(code: Uint8Array): number;

  /** 0 on failure. The first queue starts the pool, with `threadCount - 1` threads. */
  createQueue(queueData: number, threadCount: number, timeoutSeconds: number): number;
  /** Takes over `block`, from `malloc`, and frees it once its jobs have run. */
  submit(queue: number, block: number): void;
  /** Abandons the work that is left and ends the queue's thread. Unlocks. */
  destroyQueue(queue: number): void;

  /** Counts wake-ups. Read it before testing a condition, then pass it to `sleep`. */
  epoch(): number;
  /** Returns once the epoch has moved on, or at a deadline on the clock of `now`. Unlocks. */
  sleep(epoch: number, deadline: number): void;
  /** Wakes every waiter, queues included. Call it after storing to a word that they may watch. */
  wake(): void;
  /** CLOCK_MONOTONIC, in nanoseconds. */
  now(): number;

  /** Calls a C function with up to 16 integer or pointer arguments, and gives rax. Unlocks. */
  call(address: number, ...values: (number | bigint)[]): bigint;
  /** 0 on failure. */
  dlopen(name: string): number;
  /** 0 on failure. Library 0 is the global scope. */
  dlsym(library: number, name: string): number;

  /** The address of a command's C entry point. */
  entryPoint(commandId: number): number;
  /** Empties the command stream in a dispatchable handle, and may give its memory back. */
  resetStream(handle: number, release: boolean): void;
  /** Appends a record that stands for TypeScript's deferred command of this number. */
  markStream(handle: number, deferred: number): void;

  /** How many CPUs the affinity mask allows. */
  affinityCount(): number;
  cpuFeatures(): { avx2: boolean; fma: boolean; f16c: boolean; bmi2: boolean; avx512: boolean };
}

/** Undefined outside the embedded runtime. */
export const native = (globalThis as unknown as { scoriaNative: Native }).scoriaNative;
