// Shows a swapchain's images in order, on a thread of its own, so that no queue waits for a window.
import { allocate, free } from '../abi/allocation.ts';
import { registerCallback, unregisterCallback } from '../abi/callbacks.ts';
import { VulkanError } from '../abi/error.ts';
import { VkPresentModeKHR, VkResult } from '../abi/generated/vulkan.ts';
import { JobQueue, Submission } from '../abi/jobs.ts';
import { readU64 } from '../abi/memory.ts';
import { waitUntil } from '../abi/wait.ts';
import { captureFrame, nextFrameToCapture } from './capture.ts';
import type { Canvas, Picture, Window } from './window.ts';

export const PRESENT_MODES = [
  VkPresentModeKHR.IMMEDIATE_KHR,
  VkPresentModeKHR.MAILBOX_KHR,
  VkPresentModeKHR.FIFO_KHR,
  VkPresentModeKHR.FIFO_RELAXED_KHR,
];

interface Slot {
  readonly picture: Picture;
  acquired: boolean;
  /** The number of the image's latest present. Presents count from 1. */
  present: number;
  /** The application's name for that present, or 0. */
  id: bigint;
  /** A word that takes that number once the image is drawn. */
  readonly drawn: number;
}

export class Presenter {
  /** Why no more images can be shown, once that is so. */
  failure: VulkanError | undefined = undefined;
  private readonly thread = new JobQueue(0);
  private readonly slots: Slot[];
  private readonly callback: number;
  private shownId = 0n;

  constructor(
    private readonly window: Window,
    private readonly canvas: Canvas,
    pictures: readonly Picture[],
    public mode: VkPresentModeKHR,
  ) {
    this.slots = pictures.map((picture) => ({
      picture,
      acquired: false,
      present: 0,
      id: 0n,
      drawn: allocate(8),
    }));
    this.callback = registerCallback((index, mode, frame) =>
      this.finishPresent(this.slots[index], mode, frame),
    );
  }

  /** Whether the call that presented the latest image may return. */
  get mayReturn(): boolean {
    return !this.window.showsDuringPresent || this.thread.idle;
  }

  /** Whether the present with the application's `id`, or a later one, is over. */
  hasShown(id: bigint): boolean {
    if (this.shownId < id && this.failure) throw this.failure;
    return this.shownId >= id;
  }

  /** Takes the image that has been free for longest. Undefined if none is free. */
  tryAcquire(): number | undefined {
    // A resize does not interrupt a run of acquisitions: the next present reports it.
    const resized = this.failure?.result === VkResult.ERROR_OUT_OF_DATE_KHR;
    if (this.failure && !(resized && this.slots.some((slot) => slot.acquired))) throw this.failure;
    const idle = this.slots.filter(
      (slot) => !slot.acquired && slot.present <= this.thread.completed,
    );
    const [oldest] = idle.sort((a, b) => a.present - b.present);
    if (!oldest) return undefined;
    oldest.acquired = true;
    return this.slots.indexOf(oldest);
  }

  checkAcquired(index: number): void {
    if (this.slots[index]?.acquired) return;
    throw new VulkanError(VkResult.ERROR_UNKNOWN, `swapchain image ${index} is not acquired`);
  }

  /** Takes an image back from the application. */
  release(index: number): void {
    this.checkAcquired(index);
    this.slots[index].acquired = false;
  }

  /** Shows an image once `drawing`, which the caller must submit, has run. */
  present(index: number, drawing: Submission, id = 0n): void {
    this.release(index);
    const slot = this.slots[index];
    const number = this.thread.submitted + 1;
    const showing = new Submission();
    showing.wait(slot.drawn, number);
    showing.callback(this.callback, index, this.mode, nextFrameToCapture());
    slot.present = this.thread.submit(showing);
    slot.id = id;
    drawing.signal(slot.drawn, number);
  }

  /** Lets the pending presents finish, unless `abandon` holds, and ends the thread. */
  stop(abandon: () => boolean): void {
    waitUntil(() => this.thread.idle || abandon());
    this.thread.destroy();
    unregisterCallback(this.callback);
  }

  /** Call it once no queue can still run a `drawing`. */
  freeWords(): void {
    for (const slot of this.slots) free(slot.drawn);
  }

  private finishPresent(
    { picture, present, id }: Slot,
    mode: VkPresentModeKHR,
    frame: number,
  ): void {
    if (frame) captureFrame(frame, picture);
    if (this.failure) return;
    const isStale = this.slots.some((other) => readU64(other.drawn) > present);
    if (mode !== VkPresentModeKHR.MAILBOX_KHR || !isStale) this.show(picture, mode);
    this.shownId = id || this.shownId;
  }

  private show(picture: Picture, mode: VkPresentModeKHR): void {
    try {
      const { FIFO_KHR, FIFO_RELAXED_KHR } = VkPresentModeKHR;
      this.canvas.show(picture, mode === FIFO_KHR || mode === FIFO_RELAXED_KHR);
      const { width, height } = this.window.size() ?? picture;
      if (width !== picture.width || height !== picture.height) {
        throw new VulkanError(VkResult.ERROR_OUT_OF_DATE_KHR, 'the window has changed size');
      }
    } catch (error) {
      if (!(error instanceof VulkanError)) throw error;
      this.failure = error;
    }
  }
}
