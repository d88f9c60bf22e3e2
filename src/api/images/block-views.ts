import { registerCallback, unregisterCallback } from '../../abi/callbacks.ts';
import { readU32, writeU32 } from '../../abi/memory.ts';
import type { Encoder } from '../../queue/encoder.ts';
import { transferNow } from '../../queue/transfer/host.ts';

/** An uncompressed view of a compressed image that has a decoded copy. */
export interface BlockView {
  /** The address of a word that shaders and render passes set when they write through it. */
  readonly writtenFlag: number;
  decode(encoder: Encoder): void;
}

/**
 * Keeps decoded copies up to date with what is written through a device's block views. No barrier
 * need name the image, so queues call back to look for writes, but only while such views exist.
 */
export class BlockViews {
  readonly views = new Set<BlockView>();
  readonly callback = registerCallback(() => this.decodeWritten());

  get exist(): boolean {
    return this.views.size > 0;
  }

  dispose(): void {
    unregisterCallback(this.callback);
  }

  /** With nothing to decode, it still waits for what another queue has begun. */
  private decodeWritten(): void {
    transferNow((encoder) => {
      for (const view of this.views) {
        if (readU32(view.writtenFlag) === 0) continue;
        writeU32(view.writtenFlag, 0);
        view.decode(encoder);
      }
    });
  }
}
