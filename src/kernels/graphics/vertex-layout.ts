import type { BuiltInOutput, ShaderInfo, Slot } from '../../shader/interface.ts';

/** The built-ins that a vertex record holds before its varyings, as word offsets. */
export interface VertexHeader {
  readonly pointSize: number | null;
  readonly layer: number | null;
  readonly viewport: number | null;
  readonly clipDistances: readonly number[];
  readonly cullDistances: readonly number[];
}

type Word = { readonly slot: Slot } | { readonly name: BuiltInOutput; readonly component: number };

/** Where a shaded vertex keeps each output. It starts with the clip position. */
export class VertexLayout {
  readonly words: Word[] = [];
  readonly header: VertexHeader;
  /** A multiple of 16. */
  readonly bytes: number;
  private readonly slots = new Map<Slot, number>();

  /** Keeps the built-ins that `producer` writes, and those of its outputs that are `wanted`. */
  constructor(producer: ShaderInfo, wanted: readonly Slot[]) {
    const place = (name: BuiltInOutput, count = producer.builtInOutputs.get(name) ?? 0): number[] =>
      Array.from({ length: count }, (_, component) => this.words.push({ name, component }) - 1);
    place('Position', 4);
    this.header = {
      pointSize: place('PointSize')[0] ?? null,
      layer: place('Layer')[0] ?? null,
      viewport: place('ViewportIndex')[0] ?? null,
      clipDistances: place('ClipDistance'),
      cullDistances: place('CullDistance'),
    };
    for (const slot of wanted) {
      if (producer.outputs.includes(slot)) this.slots.set(slot, this.words.push({ slot }) - 1);
    }
    this.bytes = Math.ceil(this.words.length / 4) * 16;
  }

  wordOf(slot: Slot): number | undefined {
    return this.slots.get(slot);
  }
}
