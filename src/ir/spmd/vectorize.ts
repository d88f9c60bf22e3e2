import type { Builder, Label, Variable } from '../builder.ts';
import type { Func, Node } from '../node.ts';
import { Op } from '../ops.ts';
import { Type } from '../types.ts';
import { groupAccesses } from './access-groups.ts';
import { Divergence, type LabelFacts } from './divergence.ts';
import type { Environment } from './environment.ts';
import { describeGiven, type GivenValue } from './given-value.ts';
import { isIntrinsic, Spmd } from './intrinsics.ts';
import { LaneState } from './lane-state.ts';
import { Operations } from './operations.ts';
import { isWorthSpeculating } from './speculation.ts';

/**
 * Builds `func`, the optimized scalar code of one invocation, for a subgroup or several at the
 * builder's position. Gives each subgroup's Outputs, by their names.
 */
export function vectorize(b: Builder, func: Func, environment: Environment): Map<unknown, Node>[] {
  const inputs = new Map<Node, GivenValue>();
  for (const node of func.body) {
    if (!isIntrinsic(node, Spmd.Input)) continue;
    const given = environment.input(node.data).map((part) => b.bitcast(part, node.type));
    inputs.set(node, describeGiven(b, given));
  }
  const divergence = new Divergence(func, inputs, environment.parts === 1);
  const state = new LaneState(b, divergence, environment.parts, func.nodeCount);
  state.masks = environment.masks;
  for (const [node, given] of inputs) state.set(node, given.parts);
  const operations = new Operations(state, environment, func);
  new ControlFlow(state, operations, environment).emitFunction();
  const outputs = [...operations.outputs];
  return state.eachPart(
    (part) => new Map(outputs.map(([name, parts]) => [name, parts[part].get()])),
  );
}

/** Where the jumps to a label leave their lanes and values. */
interface Landing {
  /** For each param, a variable for each subgroup or one for all. */
  readonly params: readonly Variable[][];
  /** The lanes that have arrived. Absent where those will be the lanes that entered. */
  readonly arrived: readonly Variable[] | undefined;
}

/** Turns control flow into real branches where the lanes agree, and into masks where they may not. */
class ControlFlow {
  private readonly b: Builder;
  private readonly divergence: Divergence;
  private readonly open = new Map<LabelFacts, Landing & { readonly label: Label }>();
  /** The places where other lanes may be waiting, the nearest last. The first ends the function. */
  private readonly resumptions: Label[] = [];

  constructor(
    private readonly state: LaneState,
    private readonly operations: Operations,
    private readonly environment: Environment,
  ) {
    this.b = state.b;
    this.divergence = state.divergence;
  }

  emitFunction(): void {
    this.b.block((end) => {
      this.resumptions.push(end);
      this.enter(this.divergence.root, { params: [], arrived: undefined }, end);
    });
  }

  private get nearestResumption(): Label {
    return this.resumptions[this.resumptions.length - 1];
  }

  private emitBody(body: readonly Node[]): void {
    const groups = groupAccesses(this.divergence, body);
    for (let index = 0; index < body.length; index++) {
      const node = body[index];
      let lanesLost = false;
      switch (node.op) {
        case Op.Jump:
        case Op.Return:
          return this.emitJump(node);
        case Op.Loop:
          return this.emitLoop(node);
        case Op.Block:
          lanesLost = this.emitBlock(node);
          if (this.divergence.facts(node).jumps.size === 0) return;
          break;
        case Op.If:
          lanesLost = this.emitIf(node);
          break;
        default:
          this.operations.emit(node, groups.get(node));
      }
      if (lanesLost && !isWorthSpeculating(this.divergence, body, index + 1)) {
        this.leaveIfIdle(this.nearestResumption);
      }
    }
  }

  private leaveIfIdle(label: Label): void {
    const { b, state } = this;
    if (state.masks) b.jumpIf(b.not(state.anyActive(state.masks)), label);
  }

  private enter(facts: LabelFacts, landing: Landing, label: Label): void {
    this.open.set(facts, { ...landing, label });
    if (facts.divergent) this.resumptions.push(label);
    this.emitBody(facts.node.body);
    if (facts.divergent) this.resumptions.pop();
  }

  private declare(node: Node, leaks: boolean): Landing {
    const { b, state } = this;
    const isLoop = node.op === Op.Loop;
    const params = node.params.map((param, index) => {
      const initial = (part: number): Node =>
        isLoop
          ? state.heldLike(param, node.args[index], part)
          : b.constant(state.heldType(param), 0);
      return state.eachPart((part) => b.variable(initial(part)), state.shape(param).common);
    });
    const lanes = (part: number): Node => (isLoop ? state.mask(part) : b.constant(Type.Mask, 0));
    return { params, arrived: leaks ? state.eachPart((p) => b.variable(lanes(p))) : undefined };
  }

  private land(node: Node, { params, arrived }: Landing): void {
    node.params.forEach((param, index) => this.state.set(param, read(params[index])));
    if (arrived) this.state.masks = read(arrived);
  }

  /** Tells whether no lane may be left after it. */
  private emitBlock(node: Node): boolean {
    const facts = this.divergence.facts(node);
    const entering = this.state.masks;
    const landing = this.declare(node, facts.leaks);
    this.b.block((exit) => this.enter(facts, landing, exit));
    this.state.masks = entering;
    this.land(node, landing);
    return facts.leaks && facts.divergent;
  }

  private emitLoop(node: Node): void {
    const { b, state } = this;
    const facts = this.divergence.facts(node);
    const landing = this.declare(node, facts.leaks);
    const { arrived } = landing;
    b.loop((_, repeat) => {
      if (this.environment.aborted) b.jumpIf(this.environment.aborted(), this.resumptions[0]);
      this.land(node, landing);
      if (!facts.divergent) return this.enter(facts, landing, repeat);
      arrived?.forEach((lanes) => lanes.set(0));
      b.block((latch) => this.enter(facts, landing, latch));
      if (!arrived) return;
      state.masks = read(arrived);
      this.leaveIfIdle(this.nearestResumption);
    });
  }

  /** Tells whether no lane may be left after it. */
  private emitIf(node: Node): boolean {
    const { b, state } = this;
    const [condition] = node.args;
    const entering = state.masks;
    if (this.divergence.agreesOn(condition)) {
      const branch = node.imm ? b.rarely : b.if;
      branch.call(b, state.held(condition, 0), () => this.emitBody(node.body));
      state.masks = entering;
      return false;
    }
    const tests = state.eachPart((part) => state.vector(condition, part));
    state.masks = tests.map((test, part) => (entering ? b.and(entering[part], test) : test));
    b.block((end) => {
      if (!isWorthSpeculating(this.divergence, node.body, 0)) this.leaveIfIdle(end);
      this.resumptions.push(end);
      this.emitBody(node.body);
      this.resumptions.pop();
    });
    state.masks = tests.map((test, part) =>
      entering ? b.andNot(entering[part], test) : b.not(test),
    );
    return true;
  }

  private emitJump(jump: Node): void {
    const { b, state } = this;
    const facts = this.divergence.targetOf(jump);
    const target = this.open.get(facts);
    if (!target) throw new Error('a jump names a label that does not enclose it');
    const joinsOthers = facts.divergent && facts.firstJump !== jump;
    jump.args.forEach((arg, index) => {
      target.params[index].forEach((variable, part) => {
        const value = state.heldLike(facts.node.params[index], arg, part);
        variable.set(joinsOthers ? b.select(state.mask(part), value, variable.get()) : value);
      });
    });
    target.arrived?.forEach((lanes, part) => {
      lanes.set(joinsOthers ? b.or(lanes.get(), state.mask(part)) : state.mask(part));
    });
    b.jump(this.divergence.parks(jump) ? this.nearestResumption : target.label);
  }
}

function read(variables: readonly Variable[]): Node[] {
  return variables.map((variable) => variable.get());
}
