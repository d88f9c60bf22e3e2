import { maxNumber, minNumber } from '../../ir/math/floats.ts';
import type { Node } from '../../ir/node.ts';
import { LANES } from '../../ir/types.ts';
import { ShaderError } from '../error.ts';
import { GroupOperation } from '../spirv/enums.ts';
import { Spv } from '../spirv/opcodes.ts';
import type { Handler, Handlers, Operation } from './operation.ts';
import { extreme } from './scalars.ts';
import type { ScopedBuilder } from './scoped-builder.ts';

type Combine = (b: ScopedBuilder, x: Node, y: Node) => Node;
type Identity = number | 'smallest' | 'largest';

/** These compute in inactive lanes too, which hold the identity. */
function reduce(b: ScopedBuilder, combine: Combine, x: Node, cluster: number): Node {
  let total = x;
  for (let distance = 1; distance < Math.min(cluster, LANES); distance *= 2) {
    const other = b.swizzleLanes(total, (lane) => lane ^ distance);
    total = combine(b, total, other);
  }
  return cluster >= LANES ? b.readLane(total, b.i32(0)) : total;
}

function scan(op: Operation, combine: Combine, x: Node, identity: Node, exclusive: boolean): Node {
  const { b } = op;
  const shifted = (value: Node, distance: number): Node => {
    const moved = b.swizzleLanes(value, (lane) => Math.max(lane - distance, 0));
    return b.select(b.lt(op.context.lane, distance), identity, moved);
  };
  let running = x;
  for (let distance = 1; distance < LANES; distance *= 2) {
    running = combine(b, shifted(running, distance), running);
  }
  return exclusive ? shifted(running, 1) : running;
}

function arithmetic(combine: Combine, neutral: Identity, signed = false): Handler {
  return (op) => {
    const { b } = op;
    const identity =
      typeof neutral === 'number'
        ? b.constant(op.type.leaves[0], neutral)
        : extreme(b, op.type.scalar.width, signed, neutral === 'largest');
    const results = (signed ? op.signedNodes(2) : op.nodes(2)).map((node) => {
      const x = b.whereActive(node, identity);
      switch (op.word(1)) {
        case GroupOperation.Reduce:
          return reduce(b, combine, x, LANES);
        case GroupOperation.ClusteredReduce:
          return reduce(b, combine, x, op.constant(3));
        case GroupOperation.InclusiveScan:
          return scan(op, combine, x, identity, false);
        case GroupOperation.ExclusiveScan:
          return scan(op, combine, x, identity, true);
        default:
          throw new ShaderError(`group operation ${op.word(1)} is not supported`);
      }
    });
    return op.narrow(results);
  };
}

const add: Combine = (b, x, y) => b.add(x, y);
const multiply: Combine = (b, x, y) => b.mul(x, y);
const and: Combine = (b, x, y) => b.and(x, y);
const or: Combine = (b, x, y) => b.or(x, y);
const xor: Combine = (b, x, y) => b.xor(x, y);

export const subgroupArithmeticHandlers: Handlers = {
  [Spv.GroupNonUniformIAdd]: arithmetic(add, 0),
  [Spv.GroupNonUniformFAdd]: arithmetic(add, 0),
  [Spv.GroupNonUniformIMul]: arithmetic(multiply, 1),
  [Spv.GroupNonUniformFMul]: arithmetic(multiply, 1),
  [Spv.GroupNonUniformSMin]: arithmetic((b, x, y) => b.min(x, y), 'largest', true),
  [Spv.GroupNonUniformSMax]: arithmetic((b, x, y) => b.max(x, y), 'smallest', true),
  [Spv.GroupNonUniformUMin]: arithmetic((b, x, y) => b.minU(x, y), 'largest'),
  [Spv.GroupNonUniformUMax]: arithmetic((b, x, y) => b.maxU(x, y), 'smallest'),
  [Spv.GroupNonUniformFMin]: arithmetic(minNumber, Infinity),
  [Spv.GroupNonUniformFMax]: arithmetic(maxNumber, -Infinity),
  [Spv.GroupNonUniformBitwiseAnd]: arithmetic(and, -1),
  [Spv.GroupNonUniformBitwiseOr]: arithmetic(or, 0),
  [Spv.GroupNonUniformBitwiseXor]: arithmetic(xor, 0),
  [Spv.GroupNonUniformLogicalAnd]: arithmetic(and, 1),
  [Spv.GroupNonUniformLogicalOr]: arithmetic(or, 0),
  [Spv.GroupNonUniformLogicalXor]: arithmetic(xor, 0),
};
