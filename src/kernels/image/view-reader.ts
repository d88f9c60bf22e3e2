import type { VkFormat } from '../../abi/generated/vulkan.ts';
import type { Builder } from '../../ir/builder.ts';
import type { Node } from '../../ir/node.ts';
import { Access } from '../../ir/ops.ts';
import type { ImageDimension } from '../../shader/image-request.ts';
import { formatInfo } from '../format/info.ts';
import type { TexelArray } from '../format/texel-memory.ts';
import { LevelLayout, SWIZZLE_ONE, SWIZZLE_ZERO, ViewLayout, type ViewState } from './state.ts';
import { defaultComponent } from '../format/codec.ts';

/** How many coordinates place a texel within a layer or a face. */
export const AXES: Record<ImageDimension, number> = {
  '1d': 1,
  '2d': 2,
  '3d': 3,
  cube: 2,
  buffer: 1,
};

/** Reads the record of one level of a view. */
export class LevelReader {
  private readonly offset: Node;

  /** `level` is scalar or vector, and is one that the view has. */
  constructor(
    private readonly b: Builder,
    private readonly view: Node,
    level: Node,
  ) {
    this.offset = b.mul(level, LevelLayout.size);
  }

  get(name: keyof typeof LevelLayout.offset, axis = 0): Node {
    const field = ViewLayout.size + LevelLayout.offset[name] + 4 * axis;
    return this.b.gather(LevelLayout.typeOf(name), this.view, this.offset, field, Access.Constant);
  }
}

export function imageTexels(
  base: Node,
  format: VkFormat,
  large: boolean,
  access: Access,
): TexelArray {
  return { base, bytes: formatInfo(format).bytes, large, padded: true, access };
}

export function applySwizzle(b: Builder, view: ViewState, rgba: readonly Node[]): Node[] {
  const { integer } = formatInfo(view.format);
  return view.swizzle.map((source) =>
    source < SWIZZLE_ZERO
      ? rgba[source]
      : defaultComponent(b, integer, source === SWIZZLE_ONE ? 3 : 0),
  );
}
