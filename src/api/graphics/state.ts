import { VulkanError } from '../../abi/error.ts';
import { VkResult } from '../../abi/generated/vulkan.ts';
import { settings } from '../../abi/settings.ts';
import type { Encoder } from '../../queue/encoder.ts';
import {
  type BufferRange,
  DrawEncoder,
  type DrawResources,
} from '../../queue/graphics/draw-encoder.ts';
import { PassEncoder } from '../../queue/graphics/pass-encoder.ts';
import type { Bindings } from '../descriptors/bindings.ts';
import type { Device } from '../device/device.ts';
import type { ShaderObject } from '../pipelines/shader-object.ts';
import { explained } from '../pipelines/stage.ts';
import { type BoundShaders, combineShaders } from './bound-shaders.ts';
import type { Subpass } from './subpass.ts';

function misuse(message: string): VulkanError {
  return new VulkanError(VkResult.ERROR_UNKNOWN, message);
}

/** The graphics side of a command buffer that is being turned into jobs. */
export class GraphicsState {
  readonly draws: DrawEncoder;
  readonly feedbackBuffers: BufferRange[] = [];
  /** The subpasses of the render pass instance that are still to begin. */
  private pending: Subpass[] = [];
  private current: { readonly subpass: Subpass; readonly pass: PassEncoder } | undefined =
    undefined;
  private pipeline: BoundShaders | undefined = undefined;
  private readonly shaderObjects = new Map<number, ShaderObject>();
  private deferred: (() => void)[] = [];

  constructor(
    private readonly recorder: DrawResources & {
      readonly device: Device;
      readonly encoder: Encoder;
      readonly graphicsBindings: Bindings;
    },
  ) {
    this.draws = new DrawEncoder(recorder.encoder, recorder);
  }

  /** Zero outside a render pass, and without multiview. */
  get viewMask(): number {
    return this.current?.subpass.viewMask ?? 0;
  }

  get pass(): PassEncoder {
    if (!this.current) throw misuse('the command needs a render pass instance, and none has begun');
    return this.current.pass;
  }

  bindPipeline(pipeline: BoundShaders): void {
    this.pipeline = pipeline;
    this.recorder.graphicsBindings.useLayout(pipeline.layout);
    this.draws.bind(pipeline.linked, pipeline.fixed);
  }

  bindShader(stage: number, object: ShaderObject | undefined): void {
    if (object) this.shaderObjects.set(stage, object);
    else this.shaderObjects.delete(stage);
    this.pipeline = undefined;
  }

  /** Gives the draw's record, for the caller to add its command. */
  addDraw(indexed: boolean): number {
    const combined = !this.pipeline && combineShaders([...this.shaderObjects.values()]);
    if (combined) this.bindPipeline(combined);
    const { pipeline, pass } = this;
    const shaders = pipeline?.linked;
    if (!shaders)
      throw misuse('a draw needs a complete pipeline or a vertex shader, and none is bound');
    // A job is named by one pipeline, so with a timeout each gets jobs of its own.
    if (settings.timeout > 0 && pass.tag !== pipeline.handle) this.flush();
    pass.tag = pipeline.handle;
    try {
      return this.draws.addDraw(pass, shaders, indexed);
    } catch (error) {
      throw explained(error, `${pipeline}`);
    }
  }

  begin(subpasses: readonly Subpass[]): void {
    this.pending = [...subpasses];
    this.nextSubpass();
  }

  nextSubpass(): void {
    this.end();
    const subpass = this.pending.shift();
    if (!subpass) throw misuse('the render pass has no further subpass');
    const pass = new PassEncoder(this.recorder.encoder, subpass);
    this.current = { subpass, pass };
    this.draws.setLocations([]);
    for (const { surface, texel, viewMask } of subpass.clears) {
      pass.clear(surface, { ...pass.region, viewMask }, texel);
    }
  }

  end(): void {
    for (const { source, target, mode } of this.current?.subpass.resolves ?? []) {
      this.pass.resolve(source, target, mode);
    }
    this.flush();
    // A subpass dependency stands for a barrier.
    const { encoder, device } = this.recorder;
    if (device.blockViews.exist) encoder.callback(device.blockViews.callback);
    this.current = undefined;
  }

  /** Turns the draws so far into jobs, so that a job appended next runs after them. */
  flush(): void {
    this.current?.pass.flush();
    for (const append of this.deferred.splice(0)) append();
  }

  /** Runs `append` once the draws so far are jobs, without splitting the pass for it. */
  afterDraws(append: () => void): void {
    if (this.current) this.deferred.push(append);
    else append();
  }
}
