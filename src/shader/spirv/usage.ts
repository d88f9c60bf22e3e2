import { ShaderError } from '../error.ts';
import { checkLimit } from '../limits.ts';
import { Glsl } from './glsl-opcodes.ts';
import type { Instruction } from './instruction.ts';
import type { SpirvFunction, SpirvModule } from './module.ts';
import { Spv } from './opcodes.ts';

/** How an entry point and all that it calls use their variables. Refuses recursion and huge code. */
export class Usage {
  /** The pointers that reach a variable through an index that is not a constant. */
  private readonly indexed = new Set<number>();
  /** The pointers that are written with anything but a whole constant. */
  private readonly written = new Set<number>();
  private readonly storedConstants = new Map<number, number>();
  /** The pointers that each pointer may be made from. */
  private readonly sources = new Map<number, number[]>();
  /** The instructions of each function after inlining; undefined while it is being scanned. */
  private readonly sizes = new Map<SpirvFunction, number | undefined>();

  constructor(
    private readonly module: SpirvModule,
    entry: SpirvFunction,
  ) {
    this.scanFunction(entry, 0);
    for (const pointer of this.storedConstants.keys()) {
      if (this.sources.has(pointer)) this.written.add(pointer);
    }
    this.spread(this.indexed);
    this.spread(this.written);
  }

  isIndexed(variable: number): boolean {
    return this.indexed.has(variable);
  }

  /** The id of the one constant that a variable ever holds, if there is one. */
  onlyValue(variable: number, initializer: number | undefined): number | undefined {
    const stored = this.storedConstants.get(variable) ?? initializer;
    return this.written.has(variable) || stored !== (initializer ?? stored) ? undefined : stored;
  }

  private spread(marked: Set<number>): void {
    for (const pointer of marked) this.sources.get(pointer)?.forEach((id) => marked.add(id));
  }

  private derive(pointer: number, source: number): void {
    const sources = this.sources.get(pointer);
    if (sources) sources.push(source);
    else this.sources.set(pointer, [source]);
  }

  private scanFunction(func: SpirvFunction, depth: number): number {
    const known = this.sizes.get(func);
    if (known !== undefined) return known;
    if (this.sizes.has(func)) throw new ShaderError('the call is recursive');
    checkLimit('nesting depth', depth);
    this.sizes.set(func, undefined);
    let size = 0;
    for (const block of func.blocks.values()) {
      size += 1 + block.instructions.length;
      for (const instruction of block.instructions) {
        try {
          if (instruction.opcode === Spv.FunctionCall) size += this.scanCall(instruction, depth);
          else this.scan(instruction);
          checkLimit('instructions after inlining', size);
        } catch (error) {
          throw instruction.blame(error);
        }
      }
    }
    this.sizes.set(func, size);
    return size;
  }

  private scanCall(call: Instruction, depth: number): number {
    const callee = this.module.functions.get(call.word(2));
    if (!callee) throw new ShaderError(`%${call.word(2)} is not a function`);
    callee.parameters.forEach((parameter, i) => this.derive(parameter, call.word(3 + i)));
    return this.scanFunction(callee, depth + 1);
  }

  private scan(instruction: Instruction): void {
    const { globals } = this.module;
    switch (instruction.opcode) {
      case Spv.AccessChain:
      case Spv.InBoundsAccessChain:
        this.derive(instruction.word(1), instruction.word(2));
        if (!instruction.wordsFrom(3).every((index) => globals.has(index))) {
          this.indexed.add(instruction.word(1));
        }
        break;
      case Spv.CopyObject:
        this.derive(instruction.word(1), instruction.word(2));
        break;
      case Spv.Store: {
        const [pointer, value] = [instruction.word(0), instruction.word(1)];
        const agrees = (this.storedConstants.get(pointer) ?? value) === value;
        if (agrees && globals.has(value)) this.storedConstants.set(pointer, value);
        else this.written.add(pointer);
        break;
      }
      case Spv.CopyMemory:
        this.written.add(instruction.word(0));
        break;
      case Spv.ExtInst:
        if (instruction.word(3) === Glsl.Modf || instruction.word(3) === Glsl.Frexp) {
          this.written.add(instruction.word(5));
        }
    }
  }
}
