import type { Builder } from '../../../ir/builder.ts';
import type { Node } from '../../../ir/node.ts';
import { loadRecords, storeRecords } from '../../../ir/transpose.ts';
import { LANES, Type } from '../../../ir/types.ts';
import { BLOCK_WIDTH } from '../../image/surface.ts';
import { AttachmentLayout } from '../layouts.ts';
import type { StageContext } from '../stage.ts';
import type { Block } from './block.ts';
import { laneColumn, laneRow } from './lanes.ts';

/** Takes a vector between the order of quads and the order of rows, either way. */
function rowOrder(lane: number): number {
  return laneRow(lane) * BLOCK_WIDTH + laneColumn(lane);
}

/**
 * One sample of a block's texels in an attachment, as a vector for each 32-bit word. All eight are
 * always written: one thread owns the tile, and surfaces are padded to whole blocks.
 */
export class AttachmentBlock {
  private readonly b: Builder;
  private readonly rows: readonly [Node, Node];

  constructor(
    stage: StageContext,
    index: number,
    private readonly texelBytes: number,
    block: Block,
    sample: Node,
  ) {
    const b = (this.b = stage.b);
    const record = b.address(stage.pass.get('attachments'), index * AttachmentLayout.size);
    const surface = AttachmentLayout.at(b, record);
    const plane = b.address(surface.get('address'), sample, surface.get('samplePitch'));
    const layer = b.address(plane, block.flag('layer'), surface.get('layerPitch'));
    const row = b.address(layer, block.y, surface.get('rowPitch'));
    const top = b.address(row, block.x, texelBytes);
    this.rows = [top, b.address(top, surface.get('rowPitch'))];
  }

  read(): Node[] {
    const { b, texelBytes } = this;
    if (texelBytes === 16) return loadRecords(b, Type.I32, this.texelAddresses());
    if (texelBytes === 8) {
      const [left, right] = [0, 16].map((quad) => b.loadHalves(Type.I32, ...this.rows, quad));
      return [0, 1].map((word) => b.shuffle(left, right, (lane) => 2 * lane + word));
    }
    const rows = b.loadHalves(Type.I32, ...this.rows);
    const words = b.swizzle(rows, (lane) => this.wordOf(lane));
    if (texelBytes === 4) return [words];
    return [b.and(b.shrU(words, this.shifts()), 2 ** (8 * texelBytes) - 1)];
  }

  write(texels: readonly Node[]): void {
    const { b, texelBytes } = this;
    if (texelBytes === 16) {
      storeRecords(b, this.texelAddresses(), 0, texels);
    } else if (texelBytes === 8) {
      for (const quad of [0, 1]) {
        const pairs = b.shuffle(
          texels[0],
          texels[1],
          (at) => 4 * quad + (at >> 1) + (at & 1) * LANES,
        );
        b.storeHalves(...this.rows, 16 * quad, pairs);
      }
    } else if (texelBytes === 4) {
      b.storeHalves(...this.rows, 0, b.swizzle(texels[0], rowOrder));
    } else {
      this.writeNarrow(texels[0]);
    }
  }

  private writeNarrow(texels: Node): void {
    const { b, texelBytes } = this;
    const merge = (words: Node, partner: number): Node =>
      b.or(
        words,
        b.swizzle(words, (lane) => lane ^ partner),
      );
    const pairs = merge(b.shl(texels, this.shifts()), 1);
    const words = texelBytes === 1 ? merge(pairs, 4) : pairs;
    for (const lane of texelBytes === 1 ? [0, 2] : [0, 2, 4, 6]) {
      b.store(this.rows[laneRow(lane)], laneColumn(lane) * texelBytes, b.extract(words, lane));
    }
  }

  /** Which word of the two rows holds a lane's texel. */
  private wordOf(lane: number): number {
    return laneRow(lane) * BLOCK_WIDTH + ((laneColumn(lane) * this.texelBytes) >> 2);
  }

  private shifts(): Node {
    return this.b.lanes(Type.VI32, (lane) => (laneColumn(lane) * this.texelBytes * 8) & 31);
  }

  private texelAddresses(): Node[] {
    return Array.from({ length: LANES }, (_, lane) =>
      this.b.address(this.rows[laneRow(lane)], laneColumn(lane) * this.texelBytes),
    );
  }
}
