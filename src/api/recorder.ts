import { VkPipelineBindPoint, VkShaderStage } from '../abi/generated/vulkan.ts';
import type { Encoder } from '../queue/encoder.ts';
import { Bindings } from './descriptors/bindings.ts';
import type { Device } from './device/device.ts';
import { GraphicsState } from './graphics/state.ts';
import type { ComputePipeline } from './pipelines/compute-pipeline.ts';

/** The address of each active query's 64-bit counters, or zero. Jobs add to them atomically. */
export interface ActiveQueries {
  occlusion: number;
  /** One counter for every VkQueryPipelineStatistic, in the order of their bits. */
  statistics: number;
  /** A StreamQueriesLayout record with the counters of all queries of vertex streams. */
  streams: number;
}

/** The state of a primary command buffer while its commands are turned into jobs. */
export class Recorder {
  readonly compute: Bindings;
  readonly graphicsBindings: Bindings;
  readonly queries: ActiveQueries = { occlusion: 0, statistics: 0, streams: 0 };
  readonly graphics: GraphicsState;
  /** The address of each bound descriptor buffer. */
  descriptorBuffers: readonly number[] = [];
  computePipeline: ComputePipeline | undefined = undefined;

  constructor(
    readonly device: Device,
    readonly encoder: Encoder,
    /** The command buffer's open debug label regions. */
    readonly labels: string[],
  ) {
    this.compute = new Bindings(encoder);
    this.graphicsBindings = new Bindings(encoder);
    this.graphics = new GraphicsState(this);
  }

  bindingsAt(bindPoint: VkPipelineBindPoint): Bindings {
    return bindPoint === VkPipelineBindPoint.COMPUTE ? this.compute : this.graphicsBindings;
  }
}

/** The bind points that a command's stage flags select. */
export function bindPointsOf(stages: number): VkPipelineBindPoint[] {
  const bindPoints = [];
  if (stages & VkShaderStage.ALL_GRAPHICS) bindPoints.push(VkPipelineBindPoint.GRAPHICS);
  if (stages & VkShaderStage.COMPUTE) bindPoints.push(VkPipelineBindPoint.COMPUTE);
  return bindPoints;
}
