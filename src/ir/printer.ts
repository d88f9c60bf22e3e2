import { constantValue, type Func, type Node } from './node.ts';
import { Access, Atomic, Op, Packed, Rounding } from './ops.ts';
import { f32FromBits } from './semantics/floats.ts';
import { bitsOfConstant } from './semantics/lane.ts';
import { hasBody } from './traits.ts';
import { isFloat, Type } from './types.ts';

/** The text form of a function. Values are numbered as they appear, so equal code prints alike. */
export function printFunc(func: Func): string {
  const printer = new Printer();
  const header = `func ${func.name}(${func.params.map((param) => printer.declare(param)).join(', ')})`;
  printer.printBody(header, func.body, '');
  return printer.lines.join('\n') + '\n';
}

function printFloat(value: number): string {
  if (Object.is(value, -0)) return '-0.0';
  return Number.isInteger(value) && Math.abs(value) < 1e21 ? `${value}.0` : String(value);
}

function printConstant(node: Node): string {
  if (node.op === Op.Lanes) {
    const lanes = node.data as number[];
    return `<${(isFloat(node.type) ? lanes.map(f32FromBits).map(printFloat) : lanes).join(' ')}>`;
  }
  if (node.type === Type.Bool) return String(node.imm !== 0);
  return isFloat(node.type) ? printFloat(constantValue(node)!) : String(bitsOfConstant(node));
}

function accessNames(access: Access): string[] {
  const isConstant = (access & Access.Constant) === Access.Constant;
  const flags = [Access.Byte, Access.Short, Access.Volatile, Access.Streaming];
  flags.push(isConstant ? Access.Constant : Access.ReadOnly);
  return flags.filter((flag) => access & flag).map((flag) => Access[flag]);
}

function attributes(node: Node): string[] {
  if (node.op >= Op.Load && node.op <= Op.Scatter) {
    return [...(node.imm ? [`offset ${node.imm}`] : []), ...accessNames(node.aux)];
  }
  switch (node.op) {
    case Op.Round:
    case Op.FloatToHalf:
      return [Rounding[node.imm]];
    case Op.Packed:
      return [Packed[node.imm]];
    case Op.Atomic:
      return [Atomic[node.imm]];
    case Op.Shuffle:
    case Op.ShuffleBytes:
      return [(node.data as number[]).join(' ')];
    case Op.If:
      return node.imm ? ['rare'] : [];
    case Op.Prefetch:
    case Op.Intrinsic:
    case Op.RemovableIntrinsic:
    case Op.Result:
      return [String(node.imm)];
    default:
      return [];
  }
}

class Printer {
  readonly lines: string[] = [];
  private readonly names = new Map<Node, string>();

  private name(node: Node): string {
    if (node.op === Op.Const || node.op === Op.Lanes) return printConstant(node);
    let name = this.names.get(node);
    if (name === undefined) {
      name = `${hasBody(node.op) ? '@' : '%'}${this.names.size}`;
      if (node.op === Op.StackSlot) name += `:slot(${node.imm})`;
      this.names.set(node, name);
    }
    return name;
  }

  declare(node: Node): string {
    return `${this.name(node)}: ${Type[node.type]}`;
  }

  printBody(header: string, body: readonly Node[], indent: string): void {
    this.lines.push(`${indent}${header} {`);
    for (const node of body) {
      if (hasBody(node.op)) this.printBody(this.describe(node), node.body, `${indent}  `);
      else this.lines.push(`${indent}  ${this.describe(node)}`);
    }
    this.lines.push(`${indent}}`);
  }

  private describe(node: Node): string {
    const words = node.type === Type.Void ? [] : [this.declare(node), '='];
    words.push(Op[node.op]);
    if (node.op === Op.Block || node.op === Op.Loop) words.push(this.name(node));
    if (node.params.length > 0) {
      words.push(`(${node.params.map((phi) => this.declare(phi)).join(', ')})`);
    }
    if (node.target) words.push(this.name(node.target));
    if (node.args.length > 0) words.push(node.args.map((arg) => this.name(arg)).join(', '));
    const extra = attributes(node);
    if (extra.length > 0) words.push(`[${extra.join(', ')}]`);
    return words.join(' ');
  }
}
