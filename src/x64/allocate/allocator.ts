import type { Emitter, Location } from '../emit/emitter.ts';
import { Chunk, link } from '../emit/link.ts';
import { epilogue, prologue } from '../emit/sequences.ts';
import { Shape } from '../form.ts';
import {
  type Instruction,
  type Label,
  type MachineFunction,
  Origin,
  type Value,
} from '../machine.ts';
import {
  ARGUMENT_REGISTERS,
  CALLEE_SAVED,
  CALLER_SAVED,
  lowestRegister,
  Register,
} from '../registers.ts';
import { InstructionAllocator } from './instruction-allocator.ts';
import { chooseBlockContents, chooseLoopContents, type Edge } from './joins.ts';
import { analyzeLiveness } from './liveness.ts';
import { NOWHERE, ParallelMove } from './parallel-move.ts';
import { type Contents, RegisterFile } from './register-file.ts';
import { Slots } from './slots.ts';

/** Allocates registers and emits code in one forward walk, then links the code. */
export function allocateAndEmit(machine: MachineFunction, emitter: Emitter): Uint8Array {
  return new Allocator(machine, emitter).run();
}

/** What to go back to when the arm of a Branch ends. */
interface OpenArm {
  readonly contents: Contents;
  readonly chunk: Chunk;
  readonly outerArm: Label;
  readonly order: Chunk[];
  readonly isRare: boolean;
}

interface OpenLoop {
  readonly label: Label;
  readonly contents: Contents;
  readonly head: Chunk;
  /** Where the head is in the order of chunks. */
  readonly headIndex: number;
  /** The arms that leave the loop. They are laid out after it. */
  readonly exits: Chunk[];
  /** Where in the order the first test that leaves the loop ends, or 0. */
  rotation: number;
  readonly outerArm: Label;
  readonly outerReserved: number;
}

class Allocator {
  private readonly file: RegisterFile;
  private readonly instructionAllocator: InstructionAllocator;
  private readonly moves: ParallelMove;
  private readonly edges: (Edge[] | undefined)[];
  private readonly arms: OpenArm[] = [];
  private readonly loops: OpenLoop[] = [];
  private readonly entry = new Chunk();
  private readonly exit = new Chunk();
  private chunk = this.entry;
  /** The list that new chunks join, and the lists of the rare arms. */
  private order: Chunk[] = [this.entry];
  private readonly rareOrders: Chunk[][] = [];
  private isRare = false;

  constructor(
    private readonly machine: MachineFunction,
    private readonly emitter: Emitter,
  ) {
    const uses = analyzeLiveness(machine.instructions);
    this.file = new RegisterFile(uses, new Slots(machine.frame), emitter);
    this.instructionAllocator = new InstructionAllocator(this.file, emitter);
    this.moves = new ParallelMove(emitter);
    this.edges = new Array(machine.labelCount);
  }

  run(): Uint8Array {
    const { file, emitter, machine } = this;
    const { instructions } = machine;
    this.entry.next = this.startChunk();
    for (let position = 0; position < instructions.length; position++) {
      const instruction = instructions[position];
      file.position = position;
      if (instruction.form.shape < Shape.Enter) this.instructionAllocator.allocate(instruction);
      else this.allocateControl(instruction);
    }
    const saved = file.everUsed & CALLEE_SAVED;
    emitter.switchTo(this.entry);
    prologue(emitter.encoder, saved, machine.frame.size);
    emitter.switchTo(this.exit);
    epilogue(emitter.encoder, saved);
    emitter.switchTo(null);
    return link(
      emitter.encoder,
      this.order.concat(this.exit, this.rareOrders.flat()),
      machine.pool,
    );
  }

  private startChunk(chunk = new Chunk()): Chunk {
    this.order.push(chunk);
    this.emitter.switchTo(chunk);
    return (this.chunk = chunk);
  }

  private allocateControl(instruction: Instruction): void {
    switch (instruction.form.shape) {
      case Shape.Enter:
        instruction.args.forEach((param, i) =>
          this.file.assign(param, ARGUMENT_REGISTERS[i], true),
        );
        this.emitter.noteArrival(instruction);
        return this.file.releaseAllDead();
      case Shape.Call:
        return this.call(instruction);
      case Shape.Return:
        this.chunk.next = this.exit;
        return;
      case Shape.Branch:
        return this.openArm(instruction);
      case Shape.EndBranch:
        return this.closeArm();
      case Shape.Jump:
        return this.jump(instruction);
      case Shape.EndBlock:
        return this.endBlock(instruction.label!);
      case Shape.Loop:
        return this.openLoop(instruction);
      case Shape.EndLoop:
        return this.closeLoop();
    }
  }

  private locate(value: Value, register: Register): Location {
    if (register !== Register.None) return register;
    return value.origin === Origin.Computed ? this.file.slotLocation(value) : NOWHERE;
  }

  private call(instruction: Instruction): void {
    const { file, moves } = this;
    const { args, result } = instruction;
    // Vacating leaves copies behind and takes no register that is in use, so these stay valid.
    const sources = args.map((arg) => this.locate(arg, arg.register));
    for (const arg of args) {
      if (arg.register !== Register.None && CALLER_SAVED & (1 << arg.register))
        file.releaseIfDead(arg);
    }
    file.vacate(CALLER_SAVED);
    args.forEach((arg, i) =>
      moves.add(i === 0 ? Register.Rax : ARGUMENT_REGISTERS[i - 1], sources[i], arg),
    );
    moves.flush();
    if (result !== null) file.assign(result, Register.Rax, true);
    this.emitter.emitCall(instruction);
    file.releaseAllDead();
  }

  private openArm({ label, imm }: Instruction): void {
    const { file, chunk, order, isRare } = this;
    const arm = label!;
    this.arms.push({ contents: file.contents.copy(), chunk, outerArm: file.arm, order, isRare });
    const loop = this.loops.at(-1);
    if (arm.isRare) {
      this.isRare = true;
      this.rareOrders.push((this.order = []));
    } else if (loop && arm.resume > loop.label.end && order[loop.headIndex] === loop.head) {
      if (loop.rotation === 0 && file.arm === loop.outerArm) loop.rotation = order.length;
      this.order = loop.exits;
    }
    file.arm = arm;
    file.releaseAllDead();
    chunk.condition = imm;
    chunk.taken = this.startChunk();
  }

  private closeArm(): void {
    const { contents, chunk, outerArm, order, isRare } = this.arms.pop()!;
    this.order = order;
    this.isRare = isRare;
    this.file.arm = outerArm;
    this.file.adopt(contents);
    this.file.releaseAllDead();
    chunk.next = this.startChunk();
  }

  private jump(jump: Instruction): void {
    const { contents } = this.file;
    const label = jump.label!;
    if (label.isLoop) {
      const loop = this.loops.findLast((open) => open.label === label)!;
      this.transfer(jump, contents, loop.contents, false);
      this.chunk.next = loop.head;
      return;
    }
    const chunk = (this.chunk.next = new Chunk());
    this.order.push(chunk);
    (this.edges[label.id] ??= []).push({ jump, contents, chunk, isRare: this.isRare });
    if (this.isRare) return;
    label.phis.forEach((phi, index) => {
      if (phi.flowsTo === null) phi.preferred = jump.args[index].register;
    });
  }

  private endBlock(label: Label): void {
    const edges = this.edges[label.id]!;
    const contents = chooseBlockContents(this.file, label, edges);
    const join = new Chunk();
    for (const edge of edges) {
      this.emitter.switchTo(edge.chunk);
      this.transfer(edge.jump, edge.contents, contents, true);
      edge.chunk.next = join;
    }
    this.file.adopt(contents);
    this.file.releaseAllDead();
    this.startChunk(join);
  }

  private openLoop(instruction: Instruction): void {
    const { file, chunk } = this;
    const label = instruction.label!;
    const contents = chooseLoopContents(file, instruction);
    this.transfer(instruction, file.contents, contents, true);
    file.adopt(contents.copy());
    const head = (chunk.next = this.startChunk());
    const headIndex = this.order.length - 1;
    const outer = { outerArm: file.arm, outerReserved: file.reserved };
    this.loops.push({ label, contents, head, headIndex, exits: [], rotation: 0, ...outer });
    file.reserved = 0;
    for (const phi of label.phis) {
      phi.preferred = phi.register;
      if (phi.register !== Register.None) file.reserved |= 1 << phi.register;
    }
    for (const value of label.invariants) value.preferred = value.register;
    file.releaseAllDead();
  }

  /** Moves the code up to the first exit test to the bottom, so that a trip takes one jump. */
  private closeLoop(): void {
    const { order } = this;
    const { label, headIndex, exits, rotation, outerReserved } = this.loops.pop()!;
    this.file.reserved = outerReserved;
    const top = rotation === 0 ? [] : order.splice(headIndex, rotation - headIndex);
    for (const chunk of top) order.push(chunk);
    order[headIndex].isAligned = !label.hasInnerLoop && !this.isRare;
    for (const chunk of exits) order.push(chunk);
  }

  /** Emits the moves of an edge. On the way back to a loop's head, slots are already up to date. */
  private transfer(jump: Instruction, from: Contents, to: Contents, isForward: boolean): void {
    const { file, moves } = this;
    const { phis } = jump.label!;
    let phiRegisters = 0;
    for (let i = 0; i < phis.length; i++) {
      const register = to.values.indexOf(phis[i]);
      if (register >= 0) phiRegisters |= 1 << register;
      const arg = jump.args[i];
      moves.add(this.locate(phis[i], register), this.locate(arg, from.values.indexOf(arg)), arg);
    }
    moves.keep(to.occupied);
    for (let rest = to.occupied & ~phiRegisters; rest !== 0; rest &= rest - 1) {
      const register = lowestRegister(rest);
      const value = to.values[register]!;
      if (from.values[register] === value) continue;
      moves.add(register, this.locate(value, from.values.indexOf(value)), value);
    }
    for (let rest = isForward ? from.dirty : 0; rest !== 0; rest &= rest - 1) {
      const register = lowestRegister(rest);
      const value = from.values[register]!;
      const there = to.values[register] === value ? register : to.values.indexOf(value);
      if (there >= 0 ? !to.isDirty(there) : file.isLive(value)) {
        moves.add(file.slotLocation(value), register, value);
      }
    }
    moves.flush();
    this.emitter.noteArrival(jump);
  }
}
