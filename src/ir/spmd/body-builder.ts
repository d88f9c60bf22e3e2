import { Builder } from '../builder.ts';
import type { Func, Node } from '../node.ts';

/** Builds into a list of nodes that is not yet part of its function. */
export class BodyBuilder extends Builder {
  constructor(func: Func, nodes: Node[] = []) {
    super(func);
    this.body = nodes;
  }
}
