import { VkQueue, VkQueueGlobalPriority } from '../../abi/generated/vulkan.ts';
import { JobQueue, type Submission } from '../../abi/jobs.ts';
import { settings } from '../../abi/settings.ts';
import { createQueueData, destroyQueueData } from '../../queue/graphics/workspace.ts';
import { DispatchableObject, findObject } from '../object.ts';
import type { Device } from './device.ts';

const { GRAPHICS, COMPUTE, TRANSFER } = VkQueue;

/** All queues are alike. The narrower families are for programs that look for them. */
export const QUEUE_FAMILIES = [
  { queueFlags: GRAPHICS | COMPUTE | TRANSFER, queueCount: 4 },
  { queueFlags: COMPUTE | TRANSFER, queueCount: 2 },
  { queueFlags: TRANSFER, queueCount: 2 },
];

/** Every queue has the priority of the process. */
export const GLOBAL_PRIORITIES = [VkQueueGlobalPriority.MEDIUM];

export interface QueueRequest {
  readonly family: number;
  readonly index: number;
}

/** Runs submissions in order, on a thread that starts with the first of them. */
export class Queue extends DispatchableObject {
  readonly family: number;
  readonly index: number;
  private jobs: JobQueue | undefined = undefined;
  private queueData = 0;

  constructor(
    readonly device: Device,
    request: QueueRequest,
  ) {
    super();
    this.parent = device;
    this.family = request.family;
    this.index = request.index;
  }

  get submitted(): number {
    return this.jobs?.submitted ?? 0;
  }

  get completed(): number {
    return this.jobs?.completed ?? 0;
  }

  get lost(): boolean {
    return this.jobs?.lost ?? false;
  }

  get idle(): boolean {
    return this.jobs?.idle ?? true;
  }

  /** Names what ran out of time, if that is how the queue was lost. */
  get timeoutReport(): string | undefined {
    const tag = this.jobs?.timedOutTag;
    if (tag === undefined) return undefined;
    const culprit = (tag && findObject(tag)) || 'a submission';
    return `${culprit} ran past SCORIA_TIMEOUT, ${settings.timeout} s`;
  }

  abandon(): void {
    this.jobs?.abandon();
  }

  /** Gives the value that `completed` reaches when this submission is done. */
  submit(submission: Submission): number {
    this.queueData ||= createQueueData();
    this.jobs ??= new JobQueue(this.queueData);
    return this.jobs.submit(submission);
  }

  protected override release(): void {
    const { jobs } = this;
    this.jobs = undefined;
    jobs?.destroy();
    if (this.queueData) destroyQueueData(this.queueData);
  }
}
