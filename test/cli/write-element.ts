// A program whose shader writes the given element of a buffer of four.
import { compute } from '../support/compute.ts';

const shader = `
  layout(binding = 0) buffer Data { uint data[]; };
  void main() { data[data[0]] = 1; }`;
compute(shader, [Uint32Array.of(Number(process.argv[2]), 0, 0, 0)]);
