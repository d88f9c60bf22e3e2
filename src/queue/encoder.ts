import { JOB_SIZE, writeJob } from '../abi/jobs.ts';
import { copyBytes, writeU64 } from '../abi/memory.ts';
import { native } from '../abi/native.ts';
import type { Layout } from '../ir/layout.ts';
import { writeRecord } from '../kernels/records.ts';
import { Arena } from './arena.ts';

const FIRST_JOB_CAPACITY = 16;
const BUILT_IN_ARGUMENT_BYTES = 32;

/** Builds a command buffer's list of jobs, and owns the memory that they read. */
export class Encoder {
  /** The address of the job list. It moves as the list grows. */
  jobs = 0;
  jobCount = 0;
  /** While tracing: before which job each debug label region opens or, with no name, closes. */
  labelMarks: { job: number; name?: string }[] = [];
  private jobCapacity = 0;
  private readonly arena = new Arena();
  private cleanups: (() => void)[] = [];

  /** Zeroed memory, aligned to 16 bytes, that lives as long as the recording. */
  allocate(bytes: number): number {
    return this.arena.allocate(bytes);
  }

  /** A copy of the bytes at `from` that lives as long as the recording. */
  copy(from: number, bytes: number): number {
    const address = this.allocate(bytes);
    copyBytes(address, from, bytes);
    return address;
  }

  /** Allocates a record and fills in the given fields. */
  record<Name extends string>(
    layout: Layout<Name>,
    values: Partial<Record<Name, number | readonly number[]>>,
  ): number {
    return writeRecord(layout, this.allocate(layout.size), values);
  }

  /** Appends a job, unless it has no items. `tag` is the handle to name if it times out. */
  job(routine: number, args: number, count: number, tag = 0): void {
    if (count === 0) return;
    if (this.jobCount === this.jobCapacity) this.growJobs();
    writeJob(this.jobs + this.jobCount++ * JOB_SIZE, routine, args, count, tag);
  }

  /** Blocks the queue until the 64-bit word at `address` is at least `value`. */
  wait(address: number, value: number): void {
    this.builtIn(native.routines.wait, address, value);
  }

  /** Stores a 64-bit word and wakes whoever waits for it. */
  signal(address: number, value: number): void {
    this.builtIn(native.routines.signal, address, value);
  }

  /** Stores the time, in nanoseconds. */
  timestamp(address: number): void {
    this.builtIn(native.routines.timestamp, address);
  }

  /** Calls a registered callback, with zeros. */
  callback(id: number): void {
    this.builtIn(native.routines.callback, id);
  }

  /** Runs `cleanup` when the recording is thrown away. */
  onReset(cleanup: () => void): void {
    this.cleanups.push(cleanup);
  }

  /** Throws the recording away. `release` gives its memory back too. */
  reset(release: boolean): void {
    for (const cleanup of this.cleanups.splice(0)) cleanup();
    this.jobs = this.jobCount = this.jobCapacity = 0;
    this.labelMarks = [];
    if (release) this.arena.dispose();
    else this.arena.reset();
  }

  private builtIn(routine: number, first: number, second = 0): void {
    const args = this.allocate(BUILT_IN_ARGUMENT_BYTES);
    writeU64(args, first);
    writeU64(args + 8, second);
    this.job(routine, args, 1);
  }

  private growJobs(): void {
    const capacity = Math.max(FIRST_JOB_CAPACITY, this.jobCapacity * 2);
    const jobs = this.allocate(capacity * JOB_SIZE);
    copyBytes(jobs, this.jobs, this.jobCount * JOB_SIZE);
    this.jobs = jobs;
    this.jobCapacity = capacity;
  }
}

/** Where a job and its arguments go. */
export type JobSink = Pick<Encoder, 'job' | 'record'>;
