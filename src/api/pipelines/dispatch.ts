import { VulkanError } from '../../abi/error.ts';
import type { RecordedCommands } from '../../abi/generated/commands.ts';
import { VkResult } from '../../abi/generated/vulkan.ts';
import { Cursor } from '../../abi/memory.ts';
import { buildLauncher, DispatchLayout, MAX_JOB_GROUPS } from '../../kernels/compute/dispatch.ts';
import { MIN_RACED_GROUPS } from '../../kernels/compute/race.ts';
import { conditionalJobs } from '../../queue/conditional.ts';
import { countInvocations } from '../../queue/queries.ts';
import { sharedRoutine } from '../../queue/routines.ts';
import { Buffer } from '../memory/buffer.ts';
import { lookup } from '../object.ts';
import type { Recorder } from '../recorder.ts';

type Triple = readonly [x: number, y: number, z: number];

const ZEROS: Triple = [0, 0, 0];
const { offset } = DispatchLayout;
const cursor = new Cursor();

/** `indirect`, unless zero, is the address of counts that replace `count`. */
function dispatch(recorder: Recorder, base: Triple, count: Triple, indirect: number): void {
  const { computePipeline: pipeline, compute, encoder, queries } = recorder;
  const { condition } = recorder.graphics.draws;
  if (!pipeline) throw new VulkanError(VkResult.ERROR_UNKNOWN, 'no compute pipeline is bound');
  const groups = count[0] * count[1] * count[2];
  if (groups === 0 && !indirect) return;

  const args = encoder.allocate(DispatchLayout.size);
  cursor.moveTo(args);
  cursor.setAddress(offset.boundSets, compute.boundSets());
  cursor.setAddress(offset.pushConstants, compute.pushConstants());
  for (let axis = 0; axis < 3; axis++) {
    cursor.setWord(offset.groupCount + axis * 4, count[axis]);
    cursor.setWord(offset.baseGroup + axis * 4, base[axis]);
  }
  const jobs = condition ? conditionalJobs(encoder, condition) : encoder;
  if (queries.statistics) {
    const [x, y, z] = pipeline.shader.info.workgroupSize;
    countInvocations(jobs, queries.statistics, indirect || args + offset.groupCount, x * y * z);
  }

  const routine = pipeline.routineFor(compute.sets);
  const { mayContend } = pipeline.shader.info.workgroup;
  if (!indirect && groups <= (mayContend ? MIN_RACED_GROUPS - 1 : MAX_JOB_GROUPS)) {
    jobs.job(routine, args, groups, pipeline.handle);
    return;
  }
  cursor.setAddress(offset.routine, routine);
  cursor.setAddress(offset.indirect, indirect);
  const launcher = sharedRoutine(`dispatch launcher ${mayContend}`, () =>
    buildLauncher(mayContend),
  );
  jobs.job(launcher, args, 1, pipeline.handle);
}

export const dispatchCommands = {
  vkCmdDispatch(recorder, x, y, z) {
    dispatch(recorder, ZEROS, [x, y, z], 0);
  },

  vkCmdDispatchBase(recorder, baseX, baseY, baseZ, x, y, z) {
    dispatch(recorder, [baseX, baseY, baseZ], [x, y, z], 0);
  },

  vkCmdDispatchIndirect(recorder, buffer, bufferOffset) {
    dispatch(recorder, ZEROS, ZEROS, lookup(Buffer, buffer).address + bufferOffset);
  },
} satisfies RecordedCommands<Recorder>;
