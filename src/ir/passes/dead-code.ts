import type { Func, Node } from '../node.ts';
import { Op } from '../ops.ts';
import { hasBody, isRemovable } from '../traits.ts';
import { keepParams } from './simplify.ts';
import { sameArgs } from './value-table.ts';

/**
 * Removes values that no effect needs, cycles of Phis among them, and branches and Blocks that
 * choose nothing. Afterwards the `mark` of a Phi, or of a value in a body, is its number of uses.
 */
export function removeDeadCode(func: Func): void {
  const remover = new DeadCodeRemover();
  remover.findRoots(func.body);
  remover.countUses();
  func.body = remover.sweep(func.body);
}

function release(args: readonly Node[]): void {
  for (let i = 0; i < args.length; i++) args[i].mark--;
}

/**
 * A label's `mark` indexes `jumps`, a Phi's `imm` is its place among the params, and a value has a
 * `forward` once its operands are counted.
 */
class DeadCodeRemover {
  private readonly jumps: Node[][] = [];
  private readonly pending: Node[] = [];

  findRoots(body: Node[]): void {
    for (let i = 0; i < body.length; i++) {
      const node = body[i];
      node.mark = 0;
      node.forward = null;
      if (node.op <= Op.ShuffleBytes || isRemovable(node)) continue;
      if (node.op === Op.Jump) {
        this.jumps[node.target!.mark].push(node);
      } else if (node.op === Op.Block || node.op === Op.Loop) {
        this.openLabel(node);
      } else {
        this.pending.push(node);
      }
      if (hasBody(node.op)) this.findRoots(node.body);
    }
  }

  private openLabel(label: Node): void {
    label.mark = this.jumps.push([]) - 1;
    label.params.forEach((phi, index) => {
      phi.mark = 0;
      phi.forward = null;
      phi.imm = index;
    });
  }

  countUses(): void {
    const pending = this.pending;
    while (pending.length > 0) {
      const node = pending.pop()!;
      if (node.op === Op.Phi) {
        const label = node.target!;
        if (label.op === Op.Loop) this.use(label.args[node.imm]);
        for (const jump of this.jumps[label.mark]) this.use(jump.args[node.imm]);
      } else {
        const args = node.args;
        for (let i = 0; i < args.length; i++) this.use(args[i]);
      }
    }
  }

  private use(value: Node): void {
    if (value.mark++ !== 0 || value.op < Op.Phi) return;
    if (value.op > Op.ShuffleBytes && !isRemovable(value)) return;
    value.forward = value;
    this.pending.push(value);
  }

  /** Goes backwards, so that what a removed branch alone used is removed too. */
  sweep(body: Node[]): Node[] {
    const kept: Node[] = [];
    for (let i = body.length - 1; i >= 0; i--) {
      const node = body[i];
      const wasCounted = node.forward !== null;
      node.forward = null;
      if (node.op >= Op.Block && hasBody(node.op)) this.sweepNested(node, kept);
      else if (node.mark !== 0 || !isRemovable(node)) kept.push(node);
      else if (wasCounted) release(node.args);
    }
    return kept.reverse();
  }

  private sweepNested(node: Node, kept: Node[]): void {
    if (node.op !== Op.If) this.dropDeadPhis(node);
    const body = (node.body = this.sweep(node.body));
    if (body.length === 1 && body[0].op === Op.Jump) {
      const jump = body[0];
      if (node.op === Op.Block && jump.target === node && node.params.length === 0) return;
      const next = kept[kept.length - 1];
      if (node.op === Op.If && next.target === jump.target && sameArgs(next, jump)) {
        release(node.args);
        release(jump.args);
        return;
      }
    }
    kept.push(node);
  }

  private dropDeadPhis(label: Node): void {
    if (label.params.length === 0) return;
    const needed = label.params.map((phi) => phi.forward !== null);
    keepParams(label, this.jumps[label.mark], needed);
    for (const phi of label.params) phi.forward = null;
  }
}
