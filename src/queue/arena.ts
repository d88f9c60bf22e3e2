import { allocate, free } from '../abi/allocation.ts';
import { fillBytes } from '../abi/memory.ts';

const ALIGNMENT = 16;
const FIRST_CHUNK = 4096;
const LARGEST_CHUNK = 1 << 20;
/** Generated code may read this far past an allocation, for example unwritten push constants. */
const SLACK = 288;

interface Chunk {
  readonly address: number;
  readonly size: number;
}

/** Native memory that is handed out piece by piece and taken back all at once. */
export class Arena {
  private chunks: Chunk[] = [];
  /** How many chunks have been drawn on since the last reset. */
  private opened = 0;
  private base = 0;
  private used = 0;
  private capacity = 0;

  /** Zeroed, and aligned to 16 bytes. */
  allocate(bytes: number): number {
    const size = Math.ceil(bytes / ALIGNMENT) * ALIGNMENT || ALIGNMENT;
    if (this.used + size > this.capacity) this.openChunk(size);
    const address = this.base + this.used;
    this.used += size;
    return address;
  }

  /** Takes everything back, and keeps the memory for the next round. */
  reset(): void {
    const { chunks, opened } = this;
    for (let i = 0; i < opened; i++) {
      fillBytes(chunks[i].address, 0, i === opened - 1 ? this.used : chunks[i].size);
    }
    this.rewind();
  }

  dispose(): void {
    for (const chunk of this.chunks) free(chunk.address);
    this.chunks = [];
    this.rewind();
  }

  private rewind(): void {
    this.opened = this.base = this.used = this.capacity = 0;
  }

  private openChunk(bytes: number): void {
    let chunk: Chunk | undefined = this.chunks[this.opened];
    if (!chunk || chunk.size < bytes) {
      const usual = Math.min(FIRST_CHUNK * 4 ** this.opened, LARGEST_CHUNK);
      const size = Math.max(bytes, usual);
      const larger = { address: allocate(size + SLACK), size };
      if (chunk) free(chunk.address);
      chunk = this.chunks[this.opened] = larger;
    }
    this.opened++;
    this.base = chunk.address;
    this.used = 0;
    this.capacity = chunk.size;
  }
}
