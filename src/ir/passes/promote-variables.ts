import { type Func, NO_NODES, type Node } from '../node.ts';
import { Op } from '../ops.ts';
import { hasBody } from '../traits.ts';

/**
 * Turns the variables declared in `body` into Phis. A label gets a Phi for each outer variable that
 * is set inside it; `simplify` and `removeDeadCode` drop the needless ones. Each Get's `forward`
 * becomes the value that it reads: `simplify` must come next, to follow it and drop the old nodes.
 *
 * A Variable's `forward` is its current value, and its `mark` is the number of labels around it that
 * need not hear of a Set. A label's `mark` indexes `carried`.
 */
export function promoteVariables(func: Func, body: Node[]): void {
  const promoter = new Promoter(func);
  promoter.findSets(body);
  if (promoter.hasVariables) promoter.rewrite(body);
}

class Promoter {
  hasVariables = false;
  /** For each label, the outer variables that are set inside it. */
  private readonly carried: Node[][] = [];
  private readonly openLabels: Node[] = [];
  /** Pairs of a variable and the value that it had before a Set. */
  private readonly history: Node[] = [];

  constructor(private readonly func: Func) {}

  findSets(body: Node[]): void {
    for (let i = 0; i < body.length; i++) {
      const node = body[i];
      const op = node.op;
      if (op < Op.Variable) continue;
      if (op === Op.Variable) {
        this.hasVariables = true;
        node.mark = this.carried.length;
      } else if (op === Op.Set) {
        this.noteSet(node.target!);
      } else if (op === Op.If) {
        this.findSets(node.body);
      } else if (hasBody(op)) {
        node.mark = this.carried.push([]) - 1;
        this.openLabels.push(node);
        this.findSets(node.body);
        this.openLabels.pop();
      }
    }
  }

  /** Labels are numbered as they open, so those that opened since the last Set are the new ones. */
  private noteSet(variable: Node): void {
    const labels = this.openLabels;
    for (let i = labels.length - 1; i >= 0 && labels[i].mark >= variable.mark; i--) {
      this.carried[labels[i].mark].push(variable);
    }
    variable.mark = this.carried.length;
  }

  rewrite(body: Node[]): void {
    for (let i = 0; i < body.length; i++) {
      if (body[i].op >= Op.Variable) this.rewriteControl(body[i]);
    }
  }

  private rewriteControl(node: Node): void {
    switch (node.op) {
      case Op.Variable:
        node.forward = node.args[0];
        break;
      case Op.Get:
        node.forward = node.target!.forward;
        break;
      case Op.Set:
        this.assign(node.target!, node.args[0]);
        break;
      case Op.If: {
        const start = this.history.length;
        this.rewrite(node.body);
        this.undo(start);
        break;
      }
      case Op.Block:
        this.rewrite(node.body);
        this.addPhis(node);
        break;
      case Op.Loop:
        this.passValues(node, node);
        this.addPhis(node);
        this.rewrite(node.body);
        break;
      case Op.Jump:
        this.passValues(node, node.target!);
        break;
    }
  }

  private assign(variable: Node, value: Node): void {
    this.history.push(variable, variable.forward!);
    variable.forward = value;
  }

  private undo(length: number): void {
    const history = this.history;
    while (history.length > length) {
      const value = history.pop()!;
      history.pop()!.forward = value;
    }
  }

  private passValues(source: Node, label: Node): void {
    const variables = this.carried[label.mark];
    if (variables.length === 0) return;
    source.args = source.args.slice();
    for (let i = 0; i < variables.length; i++) source.args.push(variables[i].forward!);
  }

  private addPhis(label: Node): void {
    const variables = this.carried[label.mark];
    if (variables.length === 0) return;
    label.params = label.params.slice();
    for (let i = 0; i < variables.length; i++) {
      const phi = this.func.node(Op.Phi, variables[i].type, NO_NODES);
      phi.target = label;
      label.params.push(phi);
      this.assign(variables[i], phi);
    }
  }
}
