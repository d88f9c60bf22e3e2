import { LIMITS } from '../limits.ts';
import type { Decoration } from './enums.ts';
import type { Instruction } from './instruction.ts';
import { Spv } from './opcodes.ts';

/** Each decoration with its first literal, or zero if it has none. */
export type DecorationSet = ReadonlyMap<Decoration, number>;

const NONE: DecorationSet = new Map();

/** Stands for the id itself among its members. */
const WHOLE = -1;
/** Keeps most keys small integers, which a Map finds faster. */
const ID_LIMIT = LIMITS['id bound'];

export class Decorations {
  /** Those that some whole id has. */
  readonly used = new Set<Decoration>();
  private readonly sets = new Map<number, Map<Decoration, number>>();

  of(id: number, member = WHOLE): DecorationSet {
    return this.sets.get(keyOf(id, member)) ?? NONE;
  }

  /** The ids that have a decoration with this literal. */
  idsWith(decoration: Decoration, value: number): number[] {
    const found = [...this.sets].filter(([, set]) => set.get(decoration) === value);
    return found.map(([key]) => key).filter((key) => key < ID_LIMIT);
  }

  read(instruction: Instruction): void {
    const literal = (index: number): number =>
      index < instruction.count ? instruction.word(index) : 0;
    const first = instruction.word(0);
    switch (instruction.opcode) {
      case Spv.Decorate:
        this.used.add(instruction.word(1));
        this.writable(first, WHOLE).set(instruction.word(1), literal(2));
        break;
      case Spv.MemberDecorate:
        this.writable(first, instruction.word(1)).set(instruction.word(2), literal(3));
        break;
      case Spv.GroupDecorate:
        for (const target of instruction.wordsFrom(1)) this.copy(first, target, WHOLE);
        break;
      case Spv.GroupMemberDecorate:
        for (let i = 1; i < instruction.count; i += 2) {
          this.copy(first, instruction.word(i), instruction.word(i + 1));
        }
    }
  }

  private copy(group: number, id: number, member: number): void {
    const set = this.writable(id, member);
    for (const [decoration, value] of [...this.of(group)]) set.set(decoration, value);
  }

  private writable(id: number, member: number): Map<Decoration, number> {
    const key = keyOf(id, member);
    let set = this.sets.get(key);
    if (!set) this.sets.set(key, (set = new Map()));
    return set;
  }
}

function keyOf(id: number, member: number): number {
  return (member + 1) * ID_LIMIT + id;
}
