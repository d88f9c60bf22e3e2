// A shader object's binary is its source, so that every later version of the driver can load it.
import type { ShaderSource } from '../../shader/interface.ts';

export type PortableSource = Pick<ShaderSource, 'words' | 'entryPoint' | 'specialization'>;

export const SHADER_BINARY_VERSION = 1;

const MAGIC = 'ScoriaSO';
const CHECKSUM_BYTES = 4;
const HEADER_BYTES = MAGIC.length + CHECKSUM_BYTES;

interface Stored {
  readonly version: number;
  readonly entryPoint: string;
  readonly specialization: [id: number, bytes: number[]][];
  /** Base64. */
  readonly code: string;
}

/** FNV-1a. It is part of the format, so it must never change. */
function checksum(body: Uint8Array): Buffer {
  const hash = body.reduce((sum, byte) => Math.imul(sum ^ byte, 0x01000193), 0x811c9dc5);
  return Buffer.from(Int32Array.of(hash).buffer);
}

/** The magic, a checksum of the rest, and the source as JSON. */
export function encodeShaderBinary({
  words,
  entryPoint,
  specialization,
}: PortableSource): Uint8Array {
  const stored: Stored = {
    version: SHADER_BINARY_VERSION,
    entryPoint,
    specialization: [...(specialization ?? [])].map(([id, bytes]) => [id, [...bytes]]),
    code: Buffer.from(words.buffer, words.byteOffset, words.byteLength).toString('base64'),
  };
  const body = Buffer.from(JSON.stringify(stored));
  return Buffer.concat([Buffer.from(MAGIC), checksum(body), body]);
}

/** Null for bytes that are not a whole binary of this or an earlier version. */
export function decodeShaderBinary(bytes: Uint8Array): PortableSource | null {
  const binary = Buffer.from(bytes);
  const body = binary.subarray(HEADER_BYTES);
  const expected = Buffer.concat([Buffer.from(MAGIC), checksum(body)]);
  if (!expected.equals(binary.subarray(0, HEADER_BYTES))) return null;
  const stored = JSON.parse(body.toString()) as Stored;
  if (stored.version > SHADER_BINARY_VERSION) return null;
  return {
    words: new Uint32Array(new Uint8Array(Buffer.from(stored.code, 'base64')).buffer),
    entryPoint: stored.entryPoint,
    specialization: new Map(
      stored.specialization.map(([id, value]) => [id, Uint8Array.from(value)]),
    ),
  };
}
