export const DIGEST_BYTES = 16;

const FINAL_ROUNDS = Int32Array.of(0, 1, 2, 3);

/** A 128-bit hash of 32-bit words. It tells accidents apart; it is not cryptographic. */
export class Hash {
  private readonly state = Int32Array.of(0x243f6a88, 0x13198a2e, 0x03707344, 0x299f31d0);

  /** Each step can be undone, so inputs that differ in one word never collide. */
  words(words: Int32Array, count = words.length): this {
    const { imul } = Math;
    let [a, b, c, d] = this.state;
    for (let i = 0; i < count; i++) {
      a = imul(a ^ words[i], 0x9e3779b1);
      b = imul(b + (a ^ (a >> 15)), 0x85ebca77);
      c = imul(c ^ (b >> 13) ^ a, 0xc2b2ae3d);
      d = imul(d + (c >> 16) + b, 0x27d4eb2f);
      a ^= d >> 14;
    }
    this.state.set([a, b, c, d]);
    return this;
  }

  bytes(bytes: Uint8Array): this {
    const padded = new Int32Array(1 + Math.ceil(bytes.length / 4));
    padded[0] = bytes.length;
    new Uint8Array(padded.buffer, 4).set(bytes);
    return this.words(padded);
  }

  digest(): Buffer {
    return Buffer.from(this.words(FINAL_ROUNDS).state.slice().buffer);
  }
}
