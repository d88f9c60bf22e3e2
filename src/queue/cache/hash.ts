const rotate = (value: number, bits: number): number => (value << bits) | (value >>> (32 - bits));

export const DIGEST_BYTES = 16;

/** A 128-bit hash of 32-bit words. It tells accidents apart; it is not cryptographic. */
export class Hash {
  private readonly state = Int32Array.of(0x243f6a88, 0x13198a2e, 0x03707344, 0x299f31d0);

  /** Each step can be undone, so inputs that differ in one word never collide. */
  word(value: number): void {
    const { state } = this;
    const a = Math.imul(rotate(state[0] ^ value, 13) + state[3], 0x9e3779b1);
    const b = Math.imul(rotate(state[1] + a, 15) ^ value, 0x85ebca77);
    const c = Math.imul(rotate(state[2] ^ b, 17) + a, 0xc2b2ae3d);
    state[3] = Math.imul(rotate(state[3] + c, 11) ^ b, 0x27d4eb2f);
    state[0] = a;
    state[1] = b;
    state[2] = c;
  }

  bytes(bytes: Uint8Array): this {
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    this.word(bytes.length);
    let at = 0;
    for (; at + 4 <= bytes.length; at += 4) this.word(view.getInt32(at, true));
    for (; at < bytes.length; at++) this.word(bytes[at]);
    return this;
  }

  digest(): Buffer {
    for (let round = 0; round < 4; round++) this.word(round);
    return Buffer.from(this.state.slice().buffer);
  }
}
