// Compiled code as it is kept on disk and in a VkPipelineCache's data.
import { DIGEST_BYTES, Hash } from './hash.ts';

// A checksum of all that follows it, the fingerprint, the code's length, then the code.
const FINGERPRINT = DIGEST_BYTES;
const LENGTH = FINGERPRINT + DIGEST_BYTES;
const CODE = LENGTH + 4;

/** Code by fingerprint. A Map is one. */
export interface CodeStore {
  get(fingerprint: string): Uint8Array | undefined;
  set(fingerprint: string, code: Uint8Array): void;
}

const checksumOf = (entry: Buffer): Buffer =>
  new Hash().bytes(entry.subarray(FINGERPRINT)).digest();

export const entrySize = (code: Uint8Array): number => CODE + code.length;

export function encodeEntry(fingerprint: string, code: Uint8Array): Buffer {
  const entry = Buffer.alloc(entrySize(code));
  entry.write(fingerprint, FINGERPRINT, 'hex');
  entry.writeUInt32LE(code.length, LENGTH);
  entry.set(code, CODE);
  entry.set(checksumOf(entry));
  return entry;
}

/** The entries up to the first that is cut short or corrupt. They are views of `data`. */
export function decodeEntries(data: Buffer): Map<string, Uint8Array> {
  const entries = new Map<string, Uint8Array>();
  while (data.length >= CODE) {
    const entry = data.subarray(0, CODE + data.readUInt32LE(LENGTH));
    if (!checksumOf(entry).equals(entry.subarray(0, FINGERPRINT))) break;
    entries.set(entry.toString('hex', FINGERPRINT, LENGTH), entry.subarray(CODE));
    data = data.subarray(entry.length);
  }
  return entries;
}
