import type { ShaderSource } from './interface.ts';

/** Odd multipliers, one for each 32 bits of the hash. */
const MULTIPLIERS = [0x9e3779b1, 0x85ebca77, 0xc2b2ae3d, 0x27d4eb2f];

/** Mixes a word into every part of the state, each with the part before it. */
function absorb(state: Int32Array, word: number): void {
  let carry = word ^ state[3];
  for (let i = 0; i < 4; i++) {
    const product = Math.imul(state[i] + carry, MULTIPLIERS[i]);
    carry = state[i] = product ^ (product >>> 15);
  }
}

/** 128 bits, and not cryptographic: the driver's runtime has no OpenSSL. */
export function hashSource(source: ShaderSource): string {
  const { words, specialization, entryPoint, stage, robustBuffers } = source;
  const constants = [...(specialization ?? [])].sort(([a], [b]) => a - b);
  const values = constants.map(([id, bytes]) => [id, ...bytes]);
  const settings = JSON.stringify([
    words.length,
    entryPoint,
    stage,
    !!robustBuffers,
    source.listener?.checks,
    values,
  ]);
  const state = Int32Array.from(MULTIPLIERS);
  for (let i = 0; i < words.length; i++) absorb(state, words[i]);
  for (let i = 0; i < settings.length; i++) absorb(state, settings.charCodeAt(i));
  return Buffer.from(state.buffer).toString('hex');
}
