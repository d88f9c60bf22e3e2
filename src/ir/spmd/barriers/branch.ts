import type { Builder } from '../../builder.ts';
import type { Node } from '../../node.ts';
import type { Segment } from './segments.ts';

/** Runs `build` for the one of `choices`, which are in rising order, whose index is `wanted`. */
export function branchTo(
  b: Builder,
  choices: readonly Segment[],
  wanted: Node,
  build: (segment: Segment) => void,
): void {
  if (choices.length === 1) return build(choices[0]);
  const half = choices.length >> 1;
  b.if(
    b.lt(wanted, choices[half].index),
    () => branchTo(b, choices.slice(0, half), wanted, build),
    () => branchTo(b, choices.slice(half), wanted, build),
  );
}
