import type { Decorations, DecorationSet } from '../spirv/decorations.ts';
import { Decoration } from '../spirv/enums.ts';
import type { FeedbackWord } from '../stage-interface.ts';
import type { SpirvType } from './types.ts';

export type Capture = Omit<FeedbackWord, 'word'>;

/** Where transform feedback puts each leaf of an output, for those that it captures. */
export function layOutFeedback(
  decorations: Decorations,
  variable: number,
  root: SpirvType,
): (Capture | undefined)[] {
  const captures: (Capture | undefined)[] = [];
  /** Absent outside what has an Offset. */
  let offset: number | undefined;

  const visit = (type: SpirvType, own: DecorationSet, outer: Omit<Capture, 'offset'>): void => {
    const target = {
      stream: own.get(Decoration.Stream) ?? outer.stream,
      buffer: own.get(Decoration.XfbBuffer) ?? outer.buffer,
      stride: own.get(Decoration.XfbStride) ?? outer.stride,
    };
    const inherited = offset !== undefined;
    offset = own.get(Decoration.Offset) ?? offset;
    const align = (): void => {
      if (offset !== undefined && type.hasWideLeaves) offset = Math.ceil(offset / 8) * 8;
    };
    align();
    if (type.kind === 'struct') {
      type.members.forEach((member, i) => visit(member.type, decorations.of(type.id, i), target));
    } else if (type.isSequence && type.leafCount > 0) {
      for (let i = 0; i < type.length; i++) {
        // Each block of an array goes to a buffer of its own.
        const buffer = target.buffer + (offset === undefined ? i : 0);
        visit(type.element, new Map(), { ...target, buffer });
      }
    } else if (type.leafCount > 0) {
      captures.push(offset === undefined ? undefined : { ...target, offset });
      if (offset !== undefined) offset += type.hasWideLeaves ? 8 : 4;
    }
    align();
    if (!inherited) offset = undefined;
  };

  visit(root, decorations.of(variable), { stream: 0, buffer: 0, stride: 0 });
  return captures;
}
