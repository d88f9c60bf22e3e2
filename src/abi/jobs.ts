// Job lists and the native threads that run them. The layouts mirror icd/jobs.h.
import { allocate } from './allocation.ts';
import { threadCount } from './cpu.ts';
import { VulkanError } from './error.ts';
import { VkResult } from './generated/vulkan.ts';
import { Cursor, readU32, readU64, writeBigU64, writeU32, writeU64 } from './memory.ts';
import { native } from './native.ts';
import { settings } from './settings.ts';

export const JOB_SIZE = 24;
const SUBMISSION_HEADER = 16;
const QUEUE_COMPLETED = 0;
const QUEUE_ABORT = 8;
const QUEUE_RUNNING_TAG = 12;
const ABORT_TIMED_OUT = 1;
const ABORT_ABANDONED = 3;

const cursor = new Cursor();

/** `tag` is the handle of the object to name if the job times out, usually a pipeline, or 0. */
export function writeJob(at: number, routine: number, args: number, count: number, tag = 0): void {
  cursor.moveTo(at);
  cursor.setAddress(0, routine);
  cursor.setAddress(8, args);
  cursor.setWord(16, count);
  cursor.setWord(20, tag);
}

export function readJob(at: number): { routine: number; count: number; tag: number } {
  return { routine: readU64(at), count: readU32(at + 16), tag: readU32(at + 20) };
}

type Word = number | bigint;

/** One submission's built-in jobs. Their arguments are freed with the submission. */
export class Submission {
  private readonly jobs: { routine: number; words: Word[] }[] = [];

  /** Blocks the queue until the 64-bit word at `address` is at least `value`. */
  wait(address: number, value: Word): void {
    this.add(native.routines.wait, address, value);
  }

  /** Stores `value` and wakes waiters. It still runs on a lost queue. */
  signal(address: number, value: Word): void {
    this.add(native.routines.signal, address, value);
  }

  /** Runs `count` jobs, laid out by `writeJob`, that stay valid until the submission is done. */
  run(jobs: number, count: number): void {
    this.add(native.routines.list, jobs, count);
  }

  callback(id: number, a = 0, b = 0, c = 0): void {
    this.add(native.routines.callback, id, a, b, c);
  }

  /** Runs any routine once, with `words` as its arguments. */
  add(routine: number, ...words: Word[]): void {
    this.jobs.push({ routine, words });
  }

  /** Lays the jobs out in one new block. */
  encode(): number {
    const { jobs } = this;
    const argsOffset = SUBMISSION_HEADER + jobs.length * JOB_SIZE;
    const block = allocate(jobs.reduce((size, job) => size + job.words.length * 8, argsOffset));
    writeU64(block + 8, jobs.length);
    let args = block + argsOffset;
    jobs.forEach(({ routine, words }, index) => {
      writeJob(block + SUBMISSION_HEADER + index * JOB_SIZE, routine, args, 1);
      for (const word of words) {
        if (typeof word === 'bigint') writeBigU64(args, word);
        else writeU64(args, word);
        args += 8;
      }
    });
    return block;
  }
}

/** A native thread that runs submissions in order. */
export class JobQueue {
  private readonly address: number;
  /** The number of submissions so far. */
  submitted = 0;

  constructor(queueData: number) {
    this.address = native.createQueue(queueData, threadCount(), settings.timeout);
    if (this.address === 0) {
      throw new VulkanError(VkResult.ERROR_OUT_OF_HOST_MEMORY, 'cannot start the worker threads');
    }
  }

  /** The number of submissions that have finished. Waiters wake when it grows. */
  get completed(): number {
    return readU64(this.address + QUEUE_COMPLETED);
  }

  get idle(): boolean {
    return this.completed === this.submitted;
  }

  /** After a timeout or a failed callback, the queue runs only signals. */
  get lost(): boolean {
    return readU32(this.address + QUEUE_ABORT) !== 0;
  }

  /** The tag of the job that ran out of time, if that is how the queue was lost. */
  get timedOutTag(): number | undefined {
    const timedOut = readU32(this.address + QUEUE_ABORT) === ABORT_TIMED_OUT;
    return timedOut ? readU32(this.address + QUEUE_RUNNING_TAG) : undefined;
  }

  /** Gives the value that `completed` reaches when this submission is done. */
  submit(submission: Submission): number {
    native.submit(this.address, submission.encode());
    return ++this.submitted;
  }

  /** Makes the queue lost. Its work stops soon, but may still be running on return. */
  abandon(): void {
    if (this.lost) return;
    writeU32(this.address + QUEUE_ABORT, ABORT_ABANDONED);
    native.wake();
  }

  destroy(): void {
    native.destroyQueue(this.address);
  }
}
