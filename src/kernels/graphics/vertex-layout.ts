import type { ShaderInfo } from '../../shader/interface.ts';
import type { BuiltInOutput, OutputWord, Slot } from '../../shader/stage-interface.ts';

/** The built-ins that a vertex record holds before its varyings, as word offsets. */
export interface VertexHeader {
  readonly pointSize: number | null;
  readonly layer: number | null;
  readonly viewport: number | null;
  readonly primitiveId: number | null;
  readonly clipDistances: readonly number[];
  readonly cullDistances: readonly number[];
  /** After a geometry shader: the vertex's place in its strip, and above STREAM_SHIFT its stream. */
  readonly tag: number | null;
}

export const STREAM_SHIFT = 16;

const MAX_DISTANCES = 8;

function sameWord(first: OutputWord | null, second: OutputWord): boolean {
  if (!first) return false;
  if ('slot' in first) return 'slot' in second && first.slot === second.slot;
  return 'name' in second && first.name === second.name && first.component === second.component;
}

/** Where a shaded vertex keeps each output. It starts with the clip position. */
export class VertexLayout {
  /** Null where there is no output. */
  readonly words: (OutputWord | null)[] = [];
  readonly header: VertexHeader;
  /** The word of the first varying. */
  readonly firstSlot: number;
  /** A multiple of 16. */
  readonly bytes: number;

  /** Keeps the `wanted` slots, or if that is null, leaves room for all, so that shaders can index them. */
  constructor(producer: ShaderInfo, wanted: readonly Slot[] | null) {
    const place = (name: BuiltInOutput, room = 0): number[] => {
      const length = Math.max(producer.builtInOutputs.get(name) ?? 0, room);
      return Array.from({ length }, (_, component) => this.words.push({ name, component }) - 1);
    };
    place('Position', 4);
    this.header = {
      clipDistances: place('ClipDistance', wanted ? 0 : MAX_DISTANCES),
      cullDistances: place('CullDistance', wanted ? 0 : MAX_DISTANCES),
      pointSize: place('PointSize', wanted ? 0 : 1)[0] ?? null,
      layer: place('Layer')[0] ?? null,
      viewport: place('ViewportIndex')[0] ?? null,
      primitiveId: place('PrimitiveId')[0] ?? null,
      tag: producer.stage === 'geometry' ? this.words.push(null) - 1 : null,
    };
    this.firstSlot = this.words.length;
    const all = Array.from({ length: Math.max(-1, ...producer.outputs) + 1 }, (_, slot) => slot);
    const captured = producer.feedback.flatMap(({ word }) => ('slot' in word ? [word.slot] : []));
    const kept =
      wanted && producer.outputs.filter((slot) => wanted.includes(slot) || captured.includes(slot));
    for (const slot of kept ?? all) this.words.push({ slot });
    this.bytes = Math.ceil(this.words.length / 4) * 16;
  }

  wordOf(word: OutputWord): number | undefined {
    const index = this.words.findIndex((other) => sameWord(other, word));
    return index < 0 ? undefined : index;
  }
}
