import { VkCompareOp } from '../abi/generated/vulkan.ts';
import type { Builder } from '../ir/builder.ts';
import type { Node } from '../ir/node.ts';

/** The comparison of depth tests, stencil tests and samplers. NEVER and ALWAYS give a scalar. */
export function compare(b: Builder, op: VkCompareOp, reference: Node, stored: Node): Node {
  switch (op) {
    case VkCompareOp.LESS:
      return b.lt(reference, stored);
    case VkCompareOp.EQUAL:
      return b.eq(reference, stored);
    case VkCompareOp.LESS_OR_EQUAL:
      return b.le(reference, stored);
    case VkCompareOp.GREATER:
      return b.gt(reference, stored);
    case VkCompareOp.NOT_EQUAL:
      return b.ne(reference, stored);
    case VkCompareOp.GREATER_OR_EQUAL:
      return b.ge(reference, stored);
    default:
      return b.bool(op === VkCompareOp.ALWAYS);
  }
}
