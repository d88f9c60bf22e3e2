import type { Builder } from '../../ir/builder.ts';
import type { Node } from '../../ir/node.ts';
import { CACHE_LINE } from './limits.ts';

const TRIPS_AHEAD = 4;

/**
 * For a loop that writes `bytes` at `address` on each trip. Other cores read a batch's memory in
 * the round before, so a store would otherwise wait for each line in turn.
 */
export function claimLinesAhead(b: Builder, address: Node, bytes: number): void {
  for (let offset = 0; offset < bytes; offset += CACHE_LINE) {
    b.prefetchForWrite(address, TRIPS_AHEAD * bytes + offset);
  }
}
