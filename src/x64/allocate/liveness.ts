import { Shape } from '../form.ts';
import { type Instruction, type Label, NEVER, Origin, type Value } from '../machine.ts';

/** How much more a use counts for each loop around it. */
const LOOP_WEIGHT = 6;

/** The positions at which values are used, as one linked list for each value. Entry 0 ends a list. */
export class Uses {
  readonly positions: number[] = [NEVER];
  readonly links: number[] = [0];

  add(value: Value, position: number): void {
    if (value.end === position) return;
    const entry = this.positions.push(position) - 1;
    this.links.push(0);
    if (value.lastUse === 0) value.nextUse = entry;
    else this.links[value.lastUse] = entry;
    value.lastUse = entry;
    value.end = position;
  }

  /** The first use after `position`, which may only grow from call to call. */
  after(value: Value, position: number): number {
    const { positions, links } = this;
    let entry = value.nextUse;
    while (positions[entry] <= position) entry = links[entry];
    value.nextUse = entry;
    return positions[entry];
  }
}

/**
 * Fills in where each value starts and ends, and what the allocator wants to know of each label. A
 * value that a loop uses but does not define gets one more use, at the loop's end.
 */
export function analyzeLiveness(instructions: readonly Instruction[]): Uses {
  const analysis = new Analysis();
  for (let position = 0; position < instructions.length; position++) {
    analysis.visit(instructions[position], position);
  }
  if (analysis.hasLoops) measurePressure(instructions, analysis.defined);
  return analysis.uses;
}

class Analysis {
  readonly uses = new Uses();
  readonly defined: Value[] = [];
  hasLoops = false;
  private loop: Label | null = null;
  private readonly outerLoops: (Label | null)[] = [];
  private readonly arms: Label[] = [];
  /** Where the innermost rare arm starts. */
  private rareStart = -1;
  private readonly outerRareStarts: number[] = [];

  visit(instruction: Instruction, position: number): void {
    const { a, b, c, address, result } = instruction;
    if (a !== null) this.use(a, position, 1);
    if (b !== null) this.use(b, position, 1);
    if (c !== null) this.use(c, position, 1);
    if (address !== null) {
      if (address.base !== null) this.use(address.base, position, 1);
      if (address.index !== null) this.use(address.index, position, 1);
      if (address.owner !== null) {
        address.owner.isReadInPlace = true;
        this.use(address.owner, position, 0);
      }
    }
    if (instruction.form.shape >= Shape.Enter) this.visitControl(instruction, position);
    if (result !== null) this.define(result, position);
  }

  private define(value: Value, position: number): void {
    value.start = position;
    this.defined.push(value);
  }

  private use(value: Value, position: number, weight: number): void {
    this.uses.add(value, position);
    const loop = this.loop;
    if (loop === null || value.start >= loop.start) return;
    if (value.listedBy !== loop) {
      value.listedBy = loop;
      value.listedAt = loop.invariants.push(value) - 1;
      loop.weights.push(0);
    }
    if (this.rareStart < loop.start) loop.weights[value.listedAt] += weight;
  }

  private visitControl({ form, args, label }: Instruction, position: number): void {
    if (form.shape === Shape.Enter) {
      for (const param of args) this.define(param, position);
      return;
    }
    for (let i = 0; i < args.length; i++) this.use(args[i], position, 0);
    switch (form.shape) {
      case Shape.Call:
        if (this.loop !== null && this.rareStart < this.loop.start) this.loop.hasCall = true;
        break;
      case Shape.Branch:
        this.arms.push(label!);
        this.outerRareStarts.push(this.rareStart);
        if (label!.isRare) this.rareStart = position;
        break;
      case Shape.EndBranch:
        this.arms.pop();
        this.rareStart = this.outerRareStarts.pop()!;
        break;
      case Shape.Jump:
        this.visitJump(label!, args);
        break;
      case Shape.EndBlock:
        for (const phi of label!.phis) this.define(phi, position);
        break;
      case Shape.Loop:
        this.enterLoop(label!, args);
        break;
      case Shape.EndLoop:
        this.leaveLoop(label!);
    }
  }

  private visitJump(target: Label, args: readonly Value[]): void {
    const arms = this.arms;
    for (let i = arms.length - 1; i >= 0 && arms[i].end < target.end; i--) {
      arms[i].resume = Math.min(arms[i].resume, target.end);
    }
    for (let i = 0; i < args.length; i++) {
      const phi = target.phis[i];
      if (args[i].origin !== Origin.Computed) continue;
      if (target.isLoop || args[i].flowsTo === null) args[i].flowsTo = phi;
      phi.flowsFrom = args[i];
    }
  }

  private enterLoop(loop: Label, args: readonly Value[]): void {
    this.hasLoops = true;
    loop.invariants = [];
    loop.phis.forEach((phi, index) => {
      this.define(phi, loop.start);
      if (args[index].origin === Origin.Computed) args[index].flowsTo ??= phi;
    });
    this.outerLoops.push(this.loop);
    this.loop = loop;
  }

  private leaveLoop(loop: Label): void {
    const outer = (this.loop = this.outerLoops.pop()!);
    if (outer !== null) {
      outer.invariants.forEach((value, index) => {
        value.listedBy = outer;
        value.listedAt = index;
      });
      if (this.rareStart < outer.start) {
        outer.hasInnerLoop = true;
        outer.hasCall ||= loop.hasCall;
      }
    }
    loop.invariants.forEach((value, index) => {
      this.use(value, loop.end, Math.min(loop.weights[index] * LOOP_WEIGHT, 1 << 20));
    });
  }
}

/** Values from outside a loop are live all through it, so its own are what it adds to them. */
function measurePressure(instructions: readonly Instruction[], values: readonly Value[]): void {
  const general = new Int32Array(instructions.length);
  const vector = new Int32Array(instructions.length);
  for (let i = 0; i < values.length; i++) {
    const { isVector, start, end } = values[i];
    const changes = isVector ? vector : general;
    changes[start]++;
    changes[Math.max(start, end)]--;
  }
  const loops: Label[] = [];
  for (let position = 1; position < instructions.length; position++) {
    general[position] += general[position - 1];
    vector[position] += vector[position - 1];
    if (instructions[position].form.shape === Shape.Loop) loops.push(instructions[position].label!);
  }
  for (const loop of loops) {
    let mostGeneral = 0;
    let mostVector = 0;
    for (let position = loop.start; position < loop.end; position++) {
      mostGeneral = Math.max(mostGeneral, general[position]);
      mostVector = Math.max(mostVector, vector[position]);
      const label = instructions[position].label;
      if (label !== null && label.isRare) position = label.end;
    }
    loop.generalPressure = mostGeneral - general[loop.end - 1];
    loop.vectorPressure = mostVector - vector[loop.end - 1];
  }
}
