// Copies Vulkan's state structures into plain values, for pipelines and dynamic state alike.
import {
  type VkColorBlendEquationEXT,
  VkVertexInputRate,
  type VkViewport,
} from '../../abi/generated/vulkan.ts';
import type { ColorTarget, StencilFace, VertexAttribute } from '../../kernels/graphics/state.ts';
import type { Viewport } from '../../queue/graphics/draw-state.ts';

/** A copy of `list` with `items` from `first` on. */
export function replaced<T>(list: readonly T[], first: number, items: readonly T[]): T[] {
  const copy = [...list];
  items.forEach((item, index) => (copy[first + index] = item));
  return copy;
}

export function viewportOf({ x, y, width, height, minDepth, maxDepth }: VkViewport): Viewport {
  return { x, y, width, height, minDepth, maxDepth };
}

export function stencilFaceOf({
  failOp,
  passOp,
  depthFailOp,
  compareOp,
}: StencilFace): StencilFace {
  return { failOp, passOp, depthFailOp, compareOp };
}

type BlendMembers = Pick<
  VkColorBlendEquationEXT,
  `${'src' | 'dst'}${'Color' | 'Alpha'}BlendFactor` | `${'color' | 'alpha'}BlendOp`
>;

export function blendEquationsOf(state: BlendMembers): ColorTarget['blend'] {
  return {
    color: {
      source: state.srcColorBlendFactor,
      destination: state.dstColorBlendFactor,
      op: state.colorBlendOp,
    },
    alpha: {
      source: state.srcAlphaBlendFactor,
      destination: state.dstAlphaBlendFactor,
      op: state.alphaBlendOp,
    },
  };
}

export function attributesOf(
  attributes: readonly Omit<VertexAttribute, 'divisor'>[],
  bindings: readonly { binding: number; inputRate: VkVertexInputRate }[],
  divisors: readonly { binding: number; divisor: number }[],
): VertexAttribute[] {
  return attributes.map(({ location, binding, format, offset }) => {
    const matches = (other: { binding: number }): boolean => other.binding === binding;
    const perInstance = bindings.find(matches)?.inputRate === VkVertexInputRate.INSTANCE;
    const divisor = perInstance ? (divisors.find(matches)?.divisor ?? 1) : null;
    return { location, binding, format, offset, divisor };
  });
}

export function stridesOf(bindings: readonly { binding: number; stride: number }[]): number[] {
  const strides: number[] = [];
  for (const { binding, stride } of bindings) strides[binding] = stride;
  return strides;
}
