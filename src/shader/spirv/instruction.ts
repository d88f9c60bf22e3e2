import { ShaderError } from '../error.ts';
import { opcodeName, type Spv } from './opcodes.ts';

/** A view of one instruction. Operands count from the word after the opcode. */
export class Instruction {
  readonly opcode: Spv;
  readonly count: number;
  /** The OpLine or DebugLine that applies to it. */
  line: Instruction | undefined = undefined;

  constructor(
    private readonly words: Uint32Array,
    /** The index of its first word in the module. */
    readonly position: number,
  ) {
    this.opcode = words[position] & 0xffff;
    this.count = (words[position] >>> 16) - 1;
  }

  word(index: number): number {
    if (index >= this.count) throw new ShaderError('an operand is missing');
    return this.words[this.position + 1 + index];
  }

  wordsFrom(index: number): number[] {
    const result: number[] = [];
    for (let i = index; i < this.count; i++) result.push(this.words[this.position + 1 + i]);
    return result;
  }

  /** A string operand, and the index of the operand after it. */
  string(index: number): [text: string, next: number] {
    const bytes: number[] = [];
    for (let i = index; ; i++) {
      const word = this.word(i);
      for (let shift = 0; shift < 32; shift += 8) {
        const byte = (word >>> shift) & 0xff;
        if (byte === 0) return [Buffer.from(bytes).toString('utf8'), i + 1];
        bytes.push(byte);
      }
    }
  }

  /** Turns whatever went wrong with this instruction into an error that names it. */
  blame(cause: unknown): ShaderError {
    if (cause instanceof ShaderError && cause.located) return cause;
    const message = cause instanceof Error ? cause.message : String(cause);
    const problem = cause instanceof ShaderError ? message : `malformed operands (${message})`;
    return new ShaderError(`${opcodeName(this.opcode)} at word ${this.position}: ${problem}`, true);
  }
}
