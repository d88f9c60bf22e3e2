// Prints what a dispatch and a draw give, as JSON. Settings are fixed for a whole process.
import { compute, draw } from '../../support/index.ts';

const SUMS = `
  layout(local_size_x = 12) in;
  layout(binding = 0) buffer Values { uint total; uint values[]; };
  shared uint own[12];
  void main() {
    uint index = gl_LocalInvocationIndex;
    own[index] = 0;
    for (uint term = 0; term <= index; term++) own[index] += term;
    barrier();
    values[gl_GlobalInvocationID.x] = own[11 - index];
    atomicMax(total, own[index] + gl_WorkGroupID.x);
  }`;

const WAVES = `
  layout(location = 0) in vec2 uv;
  layout(location = 0) out vec4 color;
  void main() { color = vec4(sin(uv * 9) * 0.5 + 0.5, dFdx(uv.x * uv.x) * 4, 1); }`;

const [sums] = compute(SUMS, [new Uint32Array(37)], { groups: 3 });
const { pixels } = draw({ fragment: WAVES }, { width: 12, height: 6 });
console.log(JSON.stringify({ sums: [...sums], pixels: [...pixels] }));
