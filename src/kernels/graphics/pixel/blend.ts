import { VkBlendFactor, VkBlendOp } from '../../../abi/generated/vulkan.ts';
import type { Builder } from '../../../ir/builder.ts';
import type { Node } from '../../../ir/node.ts';
import type { BlendEquation, ColorTarget } from '../state.ts';

const ALPHA = 3;

/** Red, green, blue and alpha of everything that a factor can name. */
export interface BlendInputs {
  readonly source: readonly Node[];
  readonly secondSource: readonly Node[];
  readonly destination: readonly Node[];
  readonly constant: readonly Node[];
}

type FactorRule = readonly [input: keyof BlendInputs, part: 'color' | 'alpha', inverted?: true];

const FACTORS: Partial<Record<VkBlendFactor, FactorRule>> = {
  [VkBlendFactor.SRC_COLOR]: ['source', 'color'],
  [VkBlendFactor.ONE_MINUS_SRC_COLOR]: ['source', 'color', true],
  [VkBlendFactor.DST_COLOR]: ['destination', 'color'],
  [VkBlendFactor.ONE_MINUS_DST_COLOR]: ['destination', 'color', true],
  [VkBlendFactor.SRC_ALPHA]: ['source', 'alpha'],
  [VkBlendFactor.ONE_MINUS_SRC_ALPHA]: ['source', 'alpha', true],
  [VkBlendFactor.DST_ALPHA]: ['destination', 'alpha'],
  [VkBlendFactor.ONE_MINUS_DST_ALPHA]: ['destination', 'alpha', true],
  [VkBlendFactor.CONSTANT_COLOR]: ['constant', 'color'],
  [VkBlendFactor.ONE_MINUS_CONSTANT_COLOR]: ['constant', 'color', true],
  [VkBlendFactor.CONSTANT_ALPHA]: ['constant', 'alpha'],
  [VkBlendFactor.ONE_MINUS_CONSTANT_ALPHA]: ['constant', 'alpha', true],
  [VkBlendFactor.SRC1_COLOR]: ['secondSource', 'color'],
  [VkBlendFactor.ONE_MINUS_SRC1_COLOR]: ['secondSource', 'color', true],
  [VkBlendFactor.SRC1_ALPHA]: ['secondSource', 'alpha'],
  [VkBlendFactor.ONE_MINUS_SRC1_ALPHA]: ['secondSource', 'alpha', true],
};

function factorOf(b: Builder, factor: VkBlendFactor, inputs: BlendInputs, component: number): Node {
  const rule = FACTORS[factor];
  if (rule) {
    const [input, part, inverted] = rule;
    const value = inputs[input][part === 'alpha' ? ALPHA : component];
    return inverted ? b.sub(1, value) : value;
  }
  if (factor === VkBlendFactor.SRC_ALPHA_SATURATE && component !== ALPHA) {
    return b.min(inputs.source[ALPHA], b.sub(1, inputs.destination[ALPHA]));
  }
  return b.f32(1);
}

function blendComponent(
  b: Builder,
  equation: BlendEquation,
  inputs: BlendInputs,
  component: number,
): Node {
  const source = inputs.source[component];
  const destination = inputs.destination[component];
  if (equation.op === VkBlendOp.MIN) return b.min(source, destination);
  if (equation.op === VkBlendOp.MAX) return b.max(source, destination);

  // A factor of zero drops its term, even where that is infinite or NaN.
  const addTerm = (
    sum: Node | null,
    value: Node,
    factor: VkBlendFactor,
    negated: boolean,
  ): Node | null => {
    if (factor === VkBlendFactor.ZERO) return sum;
    const signed = negated ? b.neg(value) : value;
    if (factor === VkBlendFactor.ONE) return sum ? b.add(signed, sum) : signed;
    const weight = factorOf(b, factor, inputs, component);
    return sum ? b.fma(signed, weight, sum) : b.mul(signed, weight);
  };
  const first = addTerm(null, source, equation.source, equation.op === VkBlendOp.REVERSE_SUBTRACT);
  return (
    addTerm(first, destination, equation.destination, equation.op === VkBlendOp.SUBTRACT) ??
    b.f32(0)
  );
}

export function blend(
  b: Builder,
  equations: NonNullable<ColorTarget['blend']>,
  inputs: BlendInputs,
): Node[] {
  return [0, 1, 2, ALPHA].map((component) =>
    blendComponent(b, component === ALPHA ? equations.alpha : equations.color, inputs, component),
  );
}
