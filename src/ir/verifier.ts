import type { Func, Node } from './node.ts';
import { Op } from './ops.ts';
import { isWellTyped } from './signatures.ts';
import { hasBody, isFloating } from './traits.ts';
import { Type } from './types.ts';

/** Throws if the function breaks an invariant of the IR. */
export function verify(func: Func): void {
  new Verifier(func).checkBody(func.body);
}

function describe(node: Node): string {
  const operands = node.args.map((arg) => Type[arg?.type]).join(', ');
  return `${Op[node.op]}#${node.id}(${operands}): ${Type[node.type]}`;
}

class Verifier {
  private readonly owners = new Map<number, Node>();
  private readonly placed = new Set<Node>();
  /** Values and variables in scope, and the labels that enclose this point. */
  private readonly visible = new Set<Node>();
  private readonly targeted = new Set<Node>();

  constructor(private readonly func: Func) {
    for (const param of func.params) this.visible.add(param);
  }

  private fail(node: Node, problem: string): never {
    throw new Error(`Bad IR in ${this.func.name}: ${describe(node)} ${problem}`);
  }

  checkBody(body: readonly Node[]): void {
    for (const node of body) this.checkNode(node);
    const last = body.at(-1);
    if (!last) throw new Error(`Bad IR in ${this.func.name}: a body is empty`);
    const isDeadEnd = last.op === Op.Block && !this.targeted.has(last);
    if (!isDeadEnd && last.op !== Op.Jump && last.op !== Op.Return && last.op !== Op.Loop) {
      this.fail(last, 'ends a body but falls through');
    }
    for (const node of body) {
      this.visible.delete(node);
      for (const phi of node.params) this.visible.delete(phi);
    }
  }

  private checkId(node: Node): void {
    const isOwn = node.id < this.func.nodeCount && (this.owners.get(node.id) ?? node) === node;
    if (!isOwn) this.fail(node, 'belongs to another function');
    this.owners.set(node.id, node);
  }

  private checkNode(node: Node): void {
    this.checkId(node);
    if (this.placed.has(node)) this.fail(node, 'appears twice');
    this.placed.add(node);
    for (const arg of node.args) {
      if (!arg) this.fail(node, 'lacks an operand');
      this.checkId(arg);
      const isEverywhere = isFloating(arg.op) && arg.op !== Op.Phi && arg.op !== Op.Param;
      if (!isEverywhere && !this.visible.has(arg)) {
        this.fail(node, `uses ${describe(arg)} outside its scope`);
      }
    }
    if (node.op === Op.Jump || node.op === Op.Get || node.op === Op.Set) this.checkTarget(node);
    if (!isWellTyped(node)) this.fail(node, 'has wrong types');
    if (hasBody(node.op)) this.checkNested(node);
    else this.visible.add(node);
  }

  private checkTarget(node: Node): void {
    const target = node.target;
    const kinds = node.op === Op.Jump ? [Op.Block, Op.Loop] : [Op.Variable];
    if (!target || !kinds.includes(target.op) || !this.visible.has(target)) {
      this.fail(node, 'has no target in scope');
    }
    this.targeted.add(target);
  }

  private checkNested(node: Node): void {
    const revealParams = (): void => node.params.forEach((phi) => this.visible.add(phi));
    for (const phi of node.params) {
      this.checkId(phi);
      if (phi.op !== Op.Phi || phi.target !== node)
        this.fail(node, 'has a param that is not its Phi');
    }
    this.visible.add(node);
    if (node.op === Op.Loop) revealParams();
    this.checkBody(node.body);
    this.visible.delete(node);
    revealParams();
  }
}
