import { VECTOR_BYTES } from '../machine.ts';
import type { Condition } from '../registers.ts';
import { type Encoder, fitsByte } from './encoder.ts';

/** A run of encoded instructions, and where control goes after it. */
export class Chunk {
  /** Its bytes, and its pool references, in the encoder. */
  start = 0;
  end = 0;
  firstReference = 0;
  endReference = 0;
  /** It goes to `taken` on `condition`, and otherwise to `next`. */
  condition: Condition = 0 as Condition;
  taken: Chunk | null = null;
  next: Chunk | null = null;
  isAligned = false;

  isPlaced = false;
  address = 0;
  takenBytes = 0;
  nextBytes = 0;
}

const LOOP_ALIGNMENT = 32;
const SHORT_JUMP = 2;
const LONG_JUMP = 5;
const LONG_BRANCH = 6;
const TRAP = 0xcc;

/** The no-ops of each length. */
const NO_OPS = [
  [],
  [0x90],
  [0x66, 0x90],
  [0x0f, 0x1f, 0],
  [0x0f, 0x1f, 0x40, 0],
  [0x0f, 0x1f, 0x44, 0, 0],
  [0x66, 0x0f, 0x1f, 0x44, 0, 0],
  [0x0f, 0x1f, 0x80, 0, 0, 0, 0],
  [0x0f, 0x1f, 0x84, 0, 0, 0, 0, 0],
];

function isEmpty(chunk: Chunk): boolean {
  return chunk.start === chunk.end && chunk.taken === null && !chunk.isPlaced;
}

/** Skips the chunks that only jump. One in a cycle of such chunks is kept. */
function destination(first: Chunk): Chunk {
  let chunk = first;
  while (isEmpty(chunk)) {
    chunk.isPlaced = true;
    chunk = chunk.next!;
  }
  for (let skipped = first; skipped !== chunk;) {
    const next = skipped.next!;
    skipped.isPlaced = false;
    skipped.next = chunk;
    skipped = next;
  }
  chunk.isPlaced = true;
  return chunk;
}

/** The chunks that have code, with their jumps threaded and turned to fall through where they can. */
function arrange(order: readonly Chunk[]): Chunk[] {
  order[0].isPlaced = true;
  for (const chunk of order) {
    if (isEmpty(chunk)) continue;
    if (chunk.taken !== null) chunk.taken = destination(chunk.taken);
    if (chunk.next !== null) chunk.next = destination(chunk.next);
  }
  const placed: Chunk[] = [];
  let aligns = false;
  for (const chunk of order) {
    aligns ||= chunk.isAligned;
    if (!chunk.isPlaced) continue;
    chunk.isAligned = aligns;
    aligns = false;
    placed.push(chunk);
  }
  placed.forEach((chunk, index) => (chunk.address = index));
  placed.forEach((chunk, index) => {
    const following = index + 1 < placed.length ? placed[index + 1] : null;
    const { taken, next } = chunk;
    // Where neither falls through, the way back round a loop gets the first jump.
    if (taken !== null && (taken === following || next!.address <= index)) {
      chunk.taken = next;
      chunk.next = taken;
      chunk.condition ^= 1;
    }
    chunk.takenBytes = chunk.taken === null ? 0 : LONG_BRANCH;
    chunk.nextBytes = chunk.next === null || chunk.next === following ? 0 : LONG_JUMP;
  });
  return placed;
}

/** Gives the end. An estimate has the most padding, so that real distances are no longer. */
function assignAddresses(chunks: readonly Chunk[], isEstimate: boolean): number {
  let address = 0;
  for (const chunk of chunks) {
    if (chunk.isAligned) address += isEstimate ? LOOP_ALIGNMENT : -address & (LOOP_ALIGNMENT - 1);
    chunk.address = address;
    address += chunk.end - chunk.start + chunk.takenBytes + chunk.nextBytes;
  }
  return address;
}

function shortenJumps(chunks: readonly Chunk[]): void {
  for (const chunk of chunks) {
    const afterTaken = chunk.address + chunk.end - chunk.start + chunk.takenBytes;
    if (chunk.takenBytes !== 0 && fitsByte(chunk.taken!.address - afterTaken)) {
      chunk.takenBytes = SHORT_JUMP;
    }
    if (chunk.nextBytes !== 0 && fitsByte(chunk.next!.address - afterTaken - chunk.nextBytes)) {
      chunk.nextBytes = SHORT_JUMP;
    }
  }
}

/** Writes a jump that ends at `end`, and gives `end`. */
function writeJump(
  view: DataView,
  at: number,
  size: number,
  target: Chunk,
  condition: number,
): number {
  const end = at + size;
  if (size === SHORT_JUMP) {
    view.setUint8(at, condition < 0 ? 0xeb : 0x70 | condition);
    view.setInt8(at + 1, target.address - end);
  } else {
    if (condition < 0) view.setUint8(at, 0xe9);
    else view.setUint16(at, 0x0f80 | condition);
    view.setInt32(end - 4, target.address - end, true);
  }
  return end;
}

/** Joins the chunks, of which the first is the entry, and puts the constant pool after them. */
export function link(
  encoder: Encoder,
  order: readonly Chunk[],
  pool: readonly number[],
): Uint8Array {
  const chunks = arrange(order);
  assignAddresses(chunks, true);
  shortenJumps(chunks);
  const codeEnd = assignAddresses(chunks, false);
  const poolStart = (codeEnd + VECTOR_BYTES - 1) & -VECTOR_BYTES;
  const code = new Uint8Array(poolStart + pool.length * 4);
  const view = new DataView(code.buffer);
  let at = 0;
  for (const chunk of chunks) {
    while (at < chunk.address) {
      const noOp = NO_OPS[Math.min(chunk.address - at, NO_OPS.length - 1)];
      code.set(noOp, at);
      at += noOp.length;
    }
    code.set(encoder.bytes.subarray(chunk.start, chunk.end), at);
    for (let i = chunk.firstReference; i < chunk.endReference; i++) {
      const field = at + encoder.poolReferences[i] - chunk.start;
      view.setInt32(field, view.getInt32(field, true) + poolStart - (field + 4), true);
    }
    at += chunk.end - chunk.start;
    if (chunk.takenBytes !== 0)
      at = writeJump(view, at, chunk.takenBytes, chunk.taken!, chunk.condition);
    if (chunk.nextBytes !== 0) at = writeJump(view, at, chunk.nextBytes, chunk.next!, -1);
  }
  code.fill(TRAP, codeEnd, poolStart);
  new Int32Array(code.buffer, poolStart).set(pool);
  return code;
}
