import { VkFormat, VkStencilOp } from '../../../abi/generated/vulkan.ts';
import type { Builder, Variable } from '../../../ir/builder.ts';
import type { Node } from '../../../ir/node.ts';
import { Atomic } from '../../../ir/ops.ts';
import { Type } from '../../../ir/types.ts';
import { compare } from '../../compare.ts';
import { encodeTexel } from '../../format/codec.ts';
import { formatInfo } from '../../format/info.ts';
import { AttachmentIndex } from '../layouts.ts';
import { samplePosition } from '../samples.ts';
import { Viewport } from '../setup/viewport.ts';
import type { StageContext } from '../stage.ts';
import type { DepthStencilState, StencilFace } from '../state.ts';
import { AttachmentBlock } from './attachment.ts';
import type { Block } from './block.ts';

const STENCIL_MAX = 0xff;

function applyStencilOp(b: Builder, op: VkStencilOp, stored: Node, reference: Node): Node {
  switch (op) {
    case VkStencilOp.ZERO:
      return b.i32(0);
    case VkStencilOp.REPLACE:
      return reference;
    case VkStencilOp.INCREMENT_AND_CLAMP:
      return b.min(b.add(stored, 1), STENCIL_MAX);
    case VkStencilOp.DECREMENT_AND_CLAMP:
      return b.max(b.sub(stored, 1), 0);
    case VkStencilOp.INVERT:
      return b.not(stored);
    case VkStencilOp.INCREMENT_AND_WRAP:
      return b.add(stored, 1);
    case VkStencilOp.DECREMENT_AND_WRAP:
      return b.sub(stored, 1);
    default:
      return stored;
  }
}

function keepsStencil({ failOp, passOp, depthFailOp }: StencilFace): boolean {
  return [failOp, passOp, depthFailOp].every((op) => op === VkStencilOp.KEEP);
}

/** What a fragment shader put in place of the triangle's own values. */
export interface Replacements {
  readonly depth?: Node;
  readonly stencilReference?: Node;
}

interface DepthOutcome {
  readonly inBounds: Node;
  readonly passes: Node;
  write(mask: Node): void;
}

/** The depth bounds, stencil and depth tests with their writes, and the count of samples that pass. */
export class DepthStencilTests {
  private readonly b: Builder;
  private readonly passed: Variable;

  constructor(
    private readonly stage: StageContext,
    private readonly state: DepthStencilState,
    private readonly samples: number,
  ) {
    this.b = stage.b;
    this.passed = this.b.variable(this.b.i32(0));
  }

  /** Gives the lanes of `mask` that pass. */
  test(block: Block, sample: Node, mask: Node, replaced: Replacements = {}): Node {
    const { b, state } = this;
    const depth = this.testDepth(block, sample, replaced.depth);
    const candidates = b.and(mask, depth.inBounds);
    const stencilPasses = this.testStencil(block, sample, candidates, depth.passes, replaced);
    const passes = b.and(b.and(candidates, stencilPasses), depth.passes);
    if (state.depthWrite) depth.write(passes);
    if (state.countsSamples) this.passed.add(b.popCount(b.maskBits(passes)));
    return passes;
  }

  /** Call once, after the last block. */
  finish(): void {
    const { b } = this;
    if (!this.state.countsSamples) return;
    b.atomic(Atomic.Add, this.stage.draw.get('occlusion'), b.convertU(this.passed.get(), Type.I64));
  }

  private clamped(block: Block, depth: Node): Node {
    if (!this.state.depthClamp) return depth;
    const viewport = new Viewport(this.stage, block.flag('viewport'));
    return this.b.clamp(depth, viewport.get('depthRange', 0), viewport.get('depthRange', 1));
  }

  private testDepth(block: Block, sample: Node, replaced?: Node): DepthOutcome {
    const { b, stage, state } = this;
    const format = state.depthFormat;
    const always = b.constant(Type.Mask, 1);
    if (format === null) return { inBounds: always, passes: always, write: () => {} };

    const isFloat = format === VkFormat.D32_SFLOAT;
    const encode = (depth: Node): Node =>
      isFloat ? b.clamp(depth, 0, 1) : encodeTexel(b, format, [depth])[0];
    const memory = new AttachmentBlock(
      stage,
      AttachmentIndex.Depth,
      formatInfo(format).bytes,
      block,
      sample,
    );
    const [word] = memory.read();
    const bits = format === VkFormat.X8_D24_UNORM_PACK32 ? b.and(word, 0xffffff) : word;
    const stored = isFloat ? b.asFloat(word) : bits;
    const own = replaced ?? block.evaluate('depth', samplePosition(b, this.samples, sample));
    const depth = encode(this.clamped(block, b.asFloat(own)));
    const bound = (index: number): Node => encode(stage.state.get('depthBounds', index));
    return {
      inBounds: state.depthBounds ? b.and(b.ge(stored, bound(0)), b.le(stored, bound(1))) : always,
      passes: compare(b, state.depthCompare, depth, stored),
      write: (mask) => memory.write([b.select(mask, b.asInt(depth), word)]),
    };
  }

  private testStencil(
    block: Block,
    sample: Node,
    mask: Node,
    depthPasses: Node,
    replaced: Replacements,
  ): Node {
    const { b, stage } = this;
    const { stencil } = this.state;
    if (!stencil) return b.constant(Type.Mask, 1);

    const front = block.flag('frontFacing');
    const perFace = (value: (face: StencilFace) => Node): Node =>
      b.select(b.ne(front, 0), value(stencil.front), value(stencil.back));
    const memory = new AttachmentBlock(stage, AttachmentIndex.Stencil, 1, block, sample);
    const [stored] = memory.read();
    const reference = b.asInt(
      replaced.stencilReference ?? stage.state.get('stencilReference', front),
    );
    const masked = (value: Node): Node =>
      b.and(value, stage.state.get('stencilCompareMask', front));
    const passes = perFace(({ compareOp }) =>
      compare(b, compareOp, masked(reference), masked(stored)),
    );
    if (keepsStencil(stencil.front) && keepsStencil(stencil.back)) return passes;

    const updated = perFace(({ failOp, passOp, depthFailOp }) => {
      const [failed, passed, depthFailed] = [failOp, passOp, depthFailOp].map((op) =>
        applyStencilOp(b, op, stored, reference),
      );
      return b.select(passes, b.select(depthPasses, passed, depthFailed), failed);
    });
    const written = b.select(mask, stage.state.get('stencilWriteMask', front), 0);
    memory.write([b.or(b.and(updated, written), b.andNot(stored, written))]);
    return passes;
  }
}
