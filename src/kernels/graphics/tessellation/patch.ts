import type { Builder } from '../../../ir/builder.ts';
import type { Node } from '../../../ir/node.ts';
import type { ShaderInfo } from '../../../shader/interface.ts';
import type { Place } from '../../../shader/stage-interface.ts';
import { placeOffset } from '../geometry/vertex-records.ts';
import { PatchLayout } from '../layouts.ts';
import { VertexLayout } from '../vertex-layout.ts';

const LEVELS = {
  TessLevelOuter: { first: 0, count: 4 },
  TessLevelInner: { first: 4, count: 2 },
};

/** A control shader's output for one patch: a PatchLayout record, the patch's own slots, then its vertices. */
export class PatchRecords {
  readonly bytes: number;
  private readonly vertexLayout: VertexLayout;
  private readonly slotCount: number;

  constructor(
    control: ShaderInfo,
    readonly vertexCount: number,
  ) {
    this.vertexLayout = new VertexLayout(control, null);
    this.slotCount = Math.max(0, ...control.patchOutputs) + 1;
    this.bytes = PatchLayout.size + this.slotCount * 4 + vertexCount * this.vertexLayout.bytes;
  }

  /** In bytes. It never leaves the patch. */
  offsetOf(b: Builder, place: Place): Node {
    const { builtIn, index, vertex } = place;
    if (builtIn === 'TessLevelOuter' || builtIn === 'TessLevelInner') {
      const { first, count } = LEVELS[builtIn];
      return b.mulAdd(b.minU(index, count - 1), 4, PatchLayout.offset.levels + first * 4);
    }
    if (!vertex) return b.mulAdd(b.minU(index, this.slotCount - 1), 4, PatchLayout.size);
    const within = b.add(
      placeOffset(b, this.vertexLayout, place),
      PatchLayout.size + this.slotCount * 4,
    );
    return b.mulAdd(b.minU(vertex, this.vertexCount - 1), this.vertexLayout.bytes, within);
  }
}
