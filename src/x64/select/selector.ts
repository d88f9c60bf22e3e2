import type { Func, Node } from '../../ir/node.ts';
import { Op } from '../../ir/ops.ts';
import { isRemovable } from '../../ir/traits.ts';
import { Type } from '../../ir/types.ts';
import { Control, type Form } from '../form.ts';
import { General } from '../general-forms.ts';
import {
  type Address,
  Instruction,
  Label,
  type MachineFunction,
  NO_VALUES,
  Origin,
  Value,
} from '../machine.ts';
import { matchAddress } from './addresses.ts';
import { testCondition } from './conditions.ts';
import { selectConversion } from './conversions.ts';
import { selectInteger } from './integers.ts';
import { selectLanes } from './lanes.ts';
import { selectMemory } from './memory.ts';
import { isInVectorRegister, type Part, partsOf, Selection } from './selection.ts';
import { selectVector } from './vectors.ts';

/** Chooses instructions for an optimized, lowered function, whose marks count the uses. */
export function selectInstructions(func: Func): MachineFunction {
  const selector = new Selector(func);
  selector.selectBody(func.body, 0);
  selector.finish(func.params);
  return selector;
}

class Selector extends Selection implements MachineFunction {
  /** Last to first, until the end. */
  readonly instructions: Instruction[] = [];
  /** Their positions count from the end, until the end. */
  private readonly labels: Label[] = [];
  private readonly labelsByNode = new Map<Node, Label>();
  private epoch = 0;

  get labelCount(): number {
    return this.labels.length;
  }

  compute(node: Node, part: Part): Value {
    const op = node.op;
    if (op <= Op.Select) {
      return isInVectorRegister(node.type)
        ? selectVector(this, node, part)
        : selectInteger(this, node);
    }
    if (op <= Op.HighWord) return selectConversion(this, node, part);
    return op <= Op.ShuffleBytes ? selectLanes(this, node) : selectMemory(this, node, part)!;
  }

  addressOf(base: Node, offset: number): Address {
    return matchAddress(this, base, offset, false);
  }

  private flush(): void {
    const { pending, instructions } = this;
    while (pending.length > 0) instructions.push(pending.pop()!);
  }

  selectBody(body: readonly Node[], loop: number): void {
    const { values, loopOf, epochOf } = this;
    this.epoch++;
    for (let i = 0; i < body.length; i++) {
      const node = body[i];
      loopOf[node.id] = loop;
      epochOf[node.id] = this.epoch;
      if (node.op > Op.ShuffleBytes && !isRemovable(node)) this.epoch++;
    }
    for (let i = body.length - 1; i >= 0; i--) {
      const node = (this.current = body[i]);
      if (node.op >= Op.Block && node.op <= Op.Return) {
        this.selectControl(node, loop);
        continue;
      }
      const first = values[node.id * 2];
      const second = values[node.id * 2 + 1];
      if (first === undefined && second === undefined && node.op <= Op.ShuffleBytes) continue;
      if (first !== undefined) this.define(node, 0, first);
      if (second !== undefined) this.define(node, 1, second);
      if (first === undefined && second === undefined && !isRemovable(node)) this.compute(node, 0);
      this.flush();
    }
  }

  /** Computes a part into the value that its users already name. */
  private define(node: Node, part: Part, value: Value): void {
    if (value.origin !== Origin.Computed) return;
    const { pending } = this;
    const start = pending.length;
    const result = this.compute(node, part);
    const last = pending.length > start ? pending[pending.length - 1] : null;
    if (last !== null && last.result === result) last.result = value;
    else pending.push(new Instruction(Control.copy, value, result, null, 0));
  }

  private useAll(nodes: readonly Node[]): Value[] {
    if (nodes.length === 0) return NO_VALUES;
    const values: Value[] = [];
    for (const node of nodes) {
      for (let part = 0; part < partsOf(node.type); part++) values.push(this.use(node, part));
    }
    return values;
  }

  private addControl(form: Form, label: Label | null, args = NO_VALUES, imm = 0): void {
    const instruction = this.add(form, null, null, imm);
    instruction.label = label;
    instruction.args = args;
    if (form === Control.loop || form === Control.branch) label!.start = this.instructions.length;
    this.flush();
  }

  private selectControl(node: Node, loop: number): void {
    if (node.op === Op.Return) return this.addControl(Control.return, null);
    if (node.op === Op.Jump) {
      return this.addControl(
        Control.jump,
        this.labelsByNode.get(node.target!)!,
        this.useAll(node.args),
      );
    }
    const label = new Label(this.labels.length);
    this.labels.push(label);
    label.isLoop = node.op === Op.Loop;
    if (node.op === Op.If) {
      label.isRare = node.imm !== 0;
    } else {
      label.phis = this.useAll(node.params);
      this.labelsByNode.set(node, label);
    }
    const end = label.isLoop
      ? Control.endLoop
      : node.op === Op.If
        ? Control.endBranch
        : Control.endBlock;
    label.end = this.instructions.length;
    this.addControl(end, label);
    this.selectBody(node.body, label.isLoop ? label.id + 1 : loop);
    this.current = node;
    if (label.isLoop) this.addControl(Control.loop, label, this.useAll(node.args));
    else if (node.op === Op.If)
      this.addControl(Control.branch, label, NO_VALUES, testCondition(this, node.args[0]));
  }

  /** Callers may leave anything in the upper half of an I32. */
  finish(params: readonly Node[]): void {
    const received = params.map((param) => {
      const value = this.values[param.id * 2];
      if (value !== undefined && param.type === Type.I64) return value;
      const raw = new Value(false, Origin.Computed);
      if (value !== undefined) this.add(General.load, null, raw).result = value;
      return raw;
    });
    this.flush();
    this.addControl(Control.enter, null, received);
    const last = this.instructions.reverse().length - 1;
    for (const label of this.labels) {
      label.start = last - label.start;
      label.end = last - label.end;
    }
  }
}
