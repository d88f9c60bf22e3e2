import type { Form } from './form.ts';
import { Register } from './registers.ts';

/** Past every position. A small integer, so that fields that hold it stay unboxed. */
export const NEVER = 0x3fffffff;

/** All but computed values can be made again at will, so are never spilled. */
export enum Origin {
  Computed,
  /** An integer with the words `low` and `high`. */
  Immediate,
  /** The address `low` bytes into the frame. */
  FrameAddress,
  /** The vector `low` bytes into the constant pool. These three are all there. */
  Pool,
  Zeros,
  Ones,
}

/** A place in the frame that holds spilled values, one after another. */
export interface Slot {
  readonly offset: number;
  busyUntil: number;
  /** Up to here, only a value that flows into the slot's Phi should take it. */
  reservedUntil: number;
}

/** What one register can hold. It is defined once. */
export class Value {
  low = 0;
  high = 0;
  /** The positions of its definition and of its last use. */
  start = 0;
  end = 0;
  /** Its uses yet to come, and its last, as indices into `Uses`. */
  nextUse = 0;
  lastUse = 0;
  /** Where it is now, where it was last, and where it had best be. */
  register = Register.None;
  home = Register.None;
  preferred = Register.None;
  slot: Slot | null = null;
  /** The Phi that it is passed to. */
  flowsTo: Value | null = null;
  /** For a Block's Phi, what the last Jump passes. */
  flowsFrom: Value | null = null;
  /** Whether some instruction reads lanes of it from its slot. */
  isReadInPlace = false;
  /** The loop that last listed it as an invariant, and where. */
  listedBy: Label | null = null;
  listedAt = 0;

  constructor(
    readonly isVector: boolean,
    readonly origin: Origin,
  ) {}
}

/** `base + (index << shift) + offset`. With no base it is in the frame, or in `owner`'s memory. */
export class Address {
  index: Value | null = null;
  shift = 0;
  owner: Value | null = null;

  constructor(
    public base: Value | null,
    public offset: number,
  ) {}
}

export const NO_VALUES: Value[] = [];

/** The end of a Block, the head of a Loop, or the arm of a Branch. */
export class Label {
  phis: Value[] = NO_VALUES;
  /** The positions of its Loop or Branch, and of the instruction that ends it. */
  start = 0;
  end = 0;
  isLoop = false;
  isRare = false;
  /** For an arm, the first position at which the code goes on after leaving it. */
  resume = NEVER;

  /** For a loop: the values from outside that it uses, and how much it uses each. */
  invariants: Value[] = NO_VALUES;
  weights: number[] = [];
  /** The most of its own values that are live at once, leaving out rare arms. */
  generalPressure = 0;
  vectorPressure = 0;
  hasCall = false;
  hasInnerLoop = false;

  constructor(readonly id: number) {}
}

/** `Shape` says what the operands mean. */
export class Instruction {
  c: Value | null = null;
  address: Address | null = null;
  label: Label | null = null;
  /** What a Jump, a Loop or a Call passes, or what Enter receives. */
  args: Value[] = NO_VALUES;

  constructor(
    readonly form: Form,
    public result: Value | null,
    public a: Value | null,
    public b: Value | null,
    readonly imm: number,
  ) {}
}

/**
 * A function as a list of instructions, whose indices are their positions. Control flow is nested as
 * in the IR: Branch … EndBranch, Loop … EndLoop, and … EndBlock.
 */
export interface MachineFunction {
  readonly instructions: Instruction[];
  readonly labelCount: number;
  /** The words of the vector constants. */
  readonly pool: number[];
  readonly frame: Frame;
}

export const VECTOR_BYTES = 32;

/** Threads that run routines have 32 MiB of stack, and routines call each other. */
export const MAX_FRAME_BYTES = 24 * 2 ** 20;

/** The frame's first cells. */
export enum FrameCell {
  CallerStack = 0,
  /** Holds a value while a cycle of moves is undone. */
  Cycle = 32,
  /** Holds a register that is borrowed for a move between slots. */
  Borrowed = 64,
}

export class Frame {
  size = FrameCell.Borrowed + VECTOR_BYTES;

  constructor(private readonly name: string) {}

  /** Gives an aligned offset. */
  reserve(bytes: number): number {
    const offset = this.size;
    if (offset + bytes > MAX_FRAME_BYTES) {
      const limit = MAX_FRAME_BYTES / 2 ** 20;
      throw new RangeError(`${this.name} needs more than the limit of ${limit} MiB of stack`);
    }
    this.size += (bytes + VECTOR_BYTES - 1) & -VECTOR_BYTES;
    return offset;
  }
}
