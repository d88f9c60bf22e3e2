import { type Form, Prefix, Trait } from '../form.ts';
import { Register } from '../registers.ts';

/** As r/m: the operand that `setAddress` described. */
export const MEMORY = -1;
/** As a base: the constant pool. */
export const POOL = -2;

const PREFIX_BYTES = [0, 0x66, 0xf3, 0xf2];
const LONGEST_INSTRUCTION = 16;

export function fitsByte(value: number): boolean {
  return value >= -128 && value < 128;
}

/** Appends the bytes of instructions to a buffer. */
export class Encoder {
  bytes: Uint8Array;
  length = 0;
  /** Where the displacements are that lack the distance to the pool. */
  readonly poolReferences: number[] = [];
  private base: number = Register.None;
  private index = Register.None;
  private shift = 0;
  private offset = 0;

  constructor(capacity: number) {
    this.bytes = new Uint8Array(capacity + LONGEST_INSTRUCTION);
  }

  setAddress(base: number, offset: number, index = Register.None, shift = 0): void {
    this.base = base;
    this.offset = offset;
    this.index = index;
    this.shift = shift;
  }

  private makeRoom(): void {
    if (this.length + LONGEST_INSTRUCTION <= this.bytes.length) return;
    const bytes = new Uint8Array(this.bytes.length * 2);
    bytes.set(this.bytes);
    this.bytes = bytes;
  }

  raw(...bytes: number[]): void {
    this.makeRoom();
    for (let i = 0; i < bytes.length; i++) this.bytes[this.length++] = bytes[i];
  }

  private word(value: number): void {
    const { bytes, length } = this;
    bytes[length] = value;
    bytes[length + 1] = value >> 8;
    bytes[length + 2] = value >> 16;
    bytes[length + 3] = value >> 24;
    this.length = length + 4;
  }

  /** Leaves the flags alone. */
  moveImmediate(register: Register, low: number, high: number): void {
    this.makeRoom();
    const rex = (high !== 0 ? 8 : 0) | (register >> 3);
    if (rex !== 0) this.bytes[this.length++] = 0x40 | rex;
    this.bytes[this.length++] = 0xb8 | (register & 7);
    this.word(low);
    if (high !== 0) this.word(high);
  }

  /** `reg` is ignored if the form has a digit. `variant` is added to the opcode. */
  encode(form: Form, reg: number, vvvv: number, rm: number, imm: number, variant = 0): void {
    this.makeRoom();
    const traits = form.traits;
    let opcode = form.opcode + variant;
    let immBytes = traits & Trait.Imm8 ? 1 : traits & (Trait.Imm32 | Trait.ImmShrinks) ? 4 : 0;
    if (traits & Trait.Conditional) opcode += imm;
    if (traits & Trait.ImmShrinks && fitsByte(imm)) {
      opcode += 2;
      immBytes = 1;
    }
    const field = form.digit >= 0 ? form.digit : reg & 15;
    let extensions = (field & 8) >> 1;
    if (rm !== MEMORY) {
      extensions |= (rm & 8) >> 3;
    } else {
      if (this.base !== POOL) extensions |= (this.base & 8) >> 3;
      if (this.index !== Register.None) extensions |= (this.index & 8) >> 2;
    }
    if (traits & Trait.Vex) this.vexPrefix(form, extensions, vvvv & 15);
    else this.legacyPrefixes(form, extensions);
    this.bytes[this.length++] = opcode;
    if (rm === MEMORY) this.memoryOperand((field & 7) << 3, immBytes);
    else this.bytes[this.length++] = 0xc0 | ((field & 7) << 3) | (rm & 7);
    if (immBytes === 1) this.bytes[this.length++] = imm;
    else if (immBytes === 4) this.word(imm);
  }

  /** `extensions` holds the bits R, X and B. */
  private vexPrefix(form: Form, extensions: number, vvvv: number): void {
    const { bytes } = this;
    const isWide = (form.traits & Trait.Wide) !== 0;
    const tail = ((vvvv ^ 15) << 3) | (form.traits & Trait.Long ? 4 : 0) | form.prefix;
    if (form.map === 1 && !isWide && (extensions & 3) === 0) {
      bytes[this.length++] = 0xc5;
      bytes[this.length++] = ((extensions ^ 4) << 5) | tail;
    } else {
      bytes[this.length++] = 0xc4;
      bytes[this.length++] = ((extensions ^ 7) << 5) | form.map;
      bytes[this.length++] = (isWide ? 0x80 : 0) | tail;
    }
  }

  private legacyPrefixes(form: Form, extensions: number): void {
    const { bytes } = this;
    if (form.traits & Trait.Lock) bytes[this.length++] = 0xf0;
    if (form.prefix !== Prefix.None) bytes[this.length++] = PREFIX_BYTES[form.prefix];
    const rex = (form.traits & Trait.Wide ? 8 : 0) | extensions;
    if (rex !== 0 || form.traits & Trait.ByteRegister) bytes[this.length++] = 0x40 | rex;
    if (form.map !== 0) bytes[this.length++] = 0x0f;
  }

  private memoryOperand(reg: number, immBytes: number): void {
    const { bytes, offset, index } = this;
    if (this.base === POOL) {
      bytes[this.length++] = reg | 5;
      this.poolReferences.push(this.length);
      return this.word(offset - immBytes);
    }
    const base = this.base & 7;
    const mode = offset === 0 && base !== Register.Rbp ? 0 : fitsByte(offset) ? 0x40 : 0x80;
    if (index === Register.None && base !== Register.Rsp) {
      bytes[this.length++] = mode | reg | base;
    } else {
      const scaled = index === Register.None ? Register.Rsp : (this.shift << 3) | (index & 7);
      bytes[this.length++] = mode | reg | 4;
      bytes[this.length++] = (scaled << 3) | base;
    }
    if (mode === 0x40) bytes[this.length++] = offset;
    else if (mode === 0x80) this.word(offset);
  }
}
