import type { BasicBlock, SpirvFunction } from '../spirv/module.ts';
import { Spv } from '../spirv/opcodes.ts';

export interface SwitchCase {
  readonly target: number;
  /** The low and high words of each value that selects it. */
  readonly literals: [low: number, high: number][];
  readonly isDefault: boolean;
  /** Whether it may go on into the next case. */
  fallsThrough: boolean;
}

/** Where control goes next, passing over whatever a nested switch holds. */
function successorsOf({ terminator, merge }: BasicBlock): number[] {
  switch (terminator.opcode) {
    case Spv.Branch:
      return [terminator.word(0)];
    case Spv.BranchConditional:
      return [terminator.word(1), terminator.word(2)];
    default:
      return merge ? [merge.word(0)] : [];
  }
}

/** The cases of the switch that ends `header`: each before the one that it falls into, and the default late. */
export function orderCases(
  func: SpirvFunction,
  { terminator }: BasicBlock,
  literalWords: number,
  isOutside: (id: number) => boolean,
): SwitchCase[] {
  const defaultTarget = terminator.word(1);
  const cases = new Map<number, SwitchCase>();
  const caseOf = (target: number): SwitchCase => {
    const isDefault = target === defaultTarget;
    const found = cases.get(target) ?? { target, literals: [], isDefault, fallsThrough: false };
    cases.set(target, found);
    return found;
  };
  for (let i = 2; i < terminator.count; i += literalWords + 1) {
    const high = literalWords > 1 ? terminator.word(i + 1) : 0;
    caseOf(terminator.word(i + literalWords)).literals.push([terminator.word(i), high]);
  }
  caseOf(defaultTarget);

  const followerOf = ({ target }: SwitchCase): SwitchCase | undefined => {
    const reached = new Set([target]);
    for (const id of reached) {
      if (isOutside(id)) continue;
      if (id !== target && cases.has(id)) return cases.get(id);
      const block = func.blocks.get(id);
      if (block) successorsOf(block).forEach((successor) => reached.add(successor));
    }
    return undefined;
  };
  const followers = new Map([...cases.values()].map((item) => [item, followerOf(item)]));
  const fallenInto = new Set(followers.values());

  const ordered = new Set<SwitchCase>();
  const heads = [...cases.values()].filter((item) => !fallenInto.has(item));
  heads.sort((a, b) => Number(a.isDefault) - Number(b.isDefault));
  for (const head of [...heads, ...cases.values()]) {
    for (let item: SwitchCase | undefined = head; item && !ordered.has(item);) {
      ordered.add(item);
      const next = followers.get(item);
      item.fallsThrough = next !== undefined && !ordered.has(next);
      item = next;
    }
  }
  return [...ordered];
}
