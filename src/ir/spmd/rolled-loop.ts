import type { Builder } from '../builder.ts';
import type { Node } from '../node.ts';

/** Counts up to `count`, at least one, in a loop that is never unrolled. */
export function repeatRolled(b: Builder, count: number, build: (index: Node) => void): void {
  const counter = b.variable(b.i32(0));
  b.loop((done, repeat) => {
    repeat.imm = 1;
    build(counter.get());
    counter.add(1);
    b.jumpIf(b.eq(counter.get(), count), done);
  });
}
