import { VulkanError } from '../../abi/error.ts';
import { VkResult } from '../../abi/generated/vulkan.ts';
import { JobQueue, Submission } from '../../abi/jobs.ts';
import { waitUntil } from '../../abi/wait.ts';
import { Encoder } from '../encoder.ts';

/** Apart from the application's queues, which may be waiting for the host. */
let hostQueue: JobQueue | undefined;

/** Runs the transfers that `encode` appends, and returns when they are done. */
export function transferNow(encode: (encoder: Encoder) => void): void {
  const encoder = new Encoder();
  try {
    encode(encoder);
    if (hostQueue === undefined || hostQueue.lost) hostQueue = new JobQueue(0);
    const queue = hostQueue;
    const submission = new Submission();
    submission.run(encoder.jobs, encoder.jobCount);
    const ticket = queue.submit(submission);
    waitUntil(() => queue.completed >= ticket);
    if (queue.lost) throw new VulkanError(VkResult.ERROR_UNKNOWN, 'the copy was abandoned');
  } finally {
    encoder.reset(true);
  }
}
