import { expect, test } from 'vitest';
import {
  barrier,
  compute,
  computePipeline,
  glsl,
  GpuBuffer,
  storageBuffer,
  storageTexels,
  uniformBuffer,
  uniformTexels,
  vk,
  VkDescriptorType,
  VkFormat,
  withGpu,
} from '../support/index.ts';
import { Random } from '../support/random.ts';

const range = (length: number) => Array.from({ length }, (_, index) => index);

test('a divergent loop counts Collatz steps', () => {
  const shader = `
    layout(local_size_x = 50) in;
    layout(binding = 0) buffer Steps { uint steps[]; };
    void main() {
      uint count = 0;
      for (uint value = gl_GlobalInvocationID.x + 1; value != 1; count++) {
        if (value % 2 == 0) { value /= 2; continue; }
        value = 3 * value + 1;
      }
      steps[gl_GlobalInvocationID.x] = count;
    }`;
  const collatz = (n: number): number => (n === 1 ? 0 : 1 + collatz(n % 2 ? 3 * n + 1 : n / 2));
  const [steps] = compute(shader, [new Uint32Array(1000)], { groups: 20 });
  expect([...steps]).toEqual(range(1000).map((index) => collatz(index + 1)));
});

test('a matrix product goes through shared memory', () => {
  const side = 48;
  const shader = `
    layout(local_size_x = 12, local_size_y = 12) in;
    layout(binding = 0) buffer Left { float left[${side}][${side}]; };
    layout(binding = 1) buffer Right { float right[${side}][${side}]; };
    layout(binding = 2) buffer Product { float product[${side}][${side}]; };
    shared float leftTile[12][12], rightTile[12][12];
    void main() {
      uvec2 cell = gl_GlobalInvocationID.xy, local = gl_LocalInvocationID.xy;
      float sum = 0.0;
      for (uint start = 0; start < ${side}; start += 12) {
        leftTile[local.y][local.x] = left[cell.y][start + local.x];
        rightTile[local.y][local.x] = right[start + local.y][cell.x];
        barrier();
        for (uint k = 0; k < 12; k++) sum += leftTile[local.y][k] * rightTile[k][local.x];
        barrier();
      }
      product[cell.y][cell.x] = sum;
    }`;
  // Small whole numbers keep every sum exact.
  const random = new Random(1);
  const matrix = () => Float32Array.from(range(side * side), () => random.below(20) - 5);
  const [left, right, product] = compute(shader, [matrix(), matrix(), matrix()], {
    groups: [4, 4],
  });
  const cell = (row: number, column: number) =>
    range(side).reduce((sum, k) => sum + left[row * side + k] * right[k * side + column], 0);
  expect([...product]).toEqual(range(side).flatMap((y) => range(side).map((x) => cell(y, x))));
});

test('a reduction with atomics gives the sum, the maximum and a histogram', () => {
  const shader = `
    layout(local_size_x = 128) in;
    layout(binding = 0) buffer Values { uint values[]; };
    layout(binding = 1) buffer Totals { uint sum, largest, histogram[8]; };
    shared uint sums[128], groupLargest;
    void main() {
      uint local = gl_LocalInvocationIndex, value = values[gl_GlobalInvocationID.x];
      sums[local] = value;
      if (local == 0) groupLargest = 0;
      barrier();
      atomicMax(groupLargest, value);
      atomicAdd(histogram[value % 8], 1);
      for (uint stride = 64; stride > 0; stride /= 2) {
        if (local < stride) sums[local] += sums[local + stride];
        barrier();
      }
      if (local == 0) { atomicAdd(sum, sums[0]); atomicMax(largest, groupLargest); }
    }`;
  const random = new Random(2);
  const values = Uint32Array.from(range(128 * 500), () => random.below(50000));
  const [, totals] = compute(shader, [values, new Uint32Array(10)], { groups: 500 });
  expect([...totals]).toEqual([
    values.reduce((sum, value) => sum + value),
    values.reduce((largest, value) => Math.max(largest, value)),
    ...range(8).map((bin) => values.filter((value) => value % 8 === bin).length),
  ]);
});

test('every invocation of a three-dimensional dispatch runs once', () => {
  const shader = `
    layout(local_size_x = 3, local_size_y = 5, local_size_z = 2) in;
    layout(binding = 0) buffer Visits { uint visits[8][10][9]; };
    void main() {
      uvec3 id = gl_WorkGroupID * gl_WorkGroupSize + gl_LocalInvocationID;
      if (id == gl_GlobalInvocationID && gl_NumWorkGroups == uvec3(3, 2, 4)) {
        atomicAdd(visits[id.z][id.y][id.x], 1);
      }
    }`;
  const [visits] = compute(shader, [new Uint32Array(720)], { groups: [3, 2, 4] });
  expect([...visits]).toEqual(Array(720).fill(1));
});

test('a loop of ten million iterations is not cut short', () => {
  const shader = `
    layout(local_size_x = 2) in;
    layout(binding = 0) buffer Values { uint values[]; };
    void main() {
      uint state = 1;
      for (uint left = values[gl_LocalInvocationIndex]; left > 0; left--) state = state * 69069u + 1u;
      values[gl_LocalInvocationIndex] = state;
    }`;
  function stateAfter(iterations: number): number {
    let state = 1;
    for (let step = 0; step < iterations; step++) state = Math.imul(state, 69069) + 1;
    return state >>> 0;
  }
  const [states] = compute(shader, [Uint32Array.of(10_000_000, 3)]);
  expect([...states]).toEqual([stateAfter(10_000_000), stateAfter(3)]);
});

test.each<[string, (x: number) => number]>([
  ['sin(x) + cos(x)', (x) => Math.sin(x) + Math.cos(x)],
  ['exp(x) * log(x)', (x) => Math.exp(x) * Math.log(x)],
  ['pow(x, 2.5) + inversesqrt(x)', (x) => x ** 2.5 + x ** -0.5],
  ['atan(x, 0.7) + tanh(x)', (x) => Math.atan2(x, 0.7) + Math.tanh(x)],
  ['length(cross(vec3(x, 0, 0), vec3(0, 3, 4)))', (x) => 5 * x],
  ['inverse(mat2(x, 1, 0, 2))[0][1]', (x) => -0.5 / x],
  [
    'mix(floor(x), fract(x), clamp(x, 0.0, 0.25))',
    (x) => Math.floor(x) + Math.min(x, 0.25) * (x - 2 * Math.floor(x)),
  ],
])('%s is right to three digits', (expression, expected) => {
  const shader = `
    layout(local_size_x = 20) in;
    layout(binding = 0) buffer Values { float values[]; };
    void main() { float x = values[gl_LocalInvocationIndex]; values[gl_LocalInvocationIndex] = ${expression}; }`;
  const inputs = Float32Array.from(range(20), (index) => 0.11 + index * 0.15);
  const [results] = compute(shader, [inputs]);
  expect([...results]).toEqual([...inputs].map((x) => expect.closeTo(expected(x), 2.7)));
});

test('push and specialization constants reach the shader', () => {
  const shader = `
    layout(local_size_x_id = 0) in;
    layout(constant_id = 1) const int factor = 1;
    layout(constant_id = 9) const int unset = 1000;
    layout(push_constant) uniform Push { int offsets[3]; };
    layout(binding = 0) buffer Values { int values[]; };
    void main() { uint id = gl_LocalInvocationIndex; values[id] = factor * offsets[id] + unset; }`;
  const options = { specialization: Int32Array.of(3, -2), push: Int32Array.of(10, 20, 30) };
  expect([...compute(shader, [new Int32Array(4)], options)[0]]).toEqual([980, 960, 940, 0]);
});

test('a uniform block is read by the std140 rules', () =>
  withGpu((gpu) => {
    const shader = `
      layout(binding = 0) buffer Values { float values[]; };
      layout(binding = 1) uniform Block { float a; vec3 b; float c[2]; layout(row_major) mat2 d; };
      void main() { values[0] = b.z; values[1] = c[int(a) + 1]; values[2] = d[0][1]; }`;
    const descriptors = [uniformBuffer(new GpuBuffer(gpu, Float32Array.from(range(24))))];
    expect([...compute(shader, [new Float32Array(3)], { descriptors })[0]]).toEqual([6, 12, 20]);
  }));

test('texel buffers convert their formats', () =>
  withGpu((gpu) => {
    const shader = `
      layout(local_size_x = 2) in;
      layout(binding = 0) uniform samplerBuffer source;
      layout(binding = 1, rgba16i) uniform writeonly iimageBuffer target;
      void main() {
        int id = int(gl_LocalInvocationIndex);
        imageStore(target, 1 - id, ivec4(round(texelFetch(source, id) * -255.0)));
      }`;
    const source = new GpuBuffer(gpu, Uint8Array.of(1, 2, 3, 4));
    const target = new GpuBuffer(gpu, 16);
    const descriptors = [
      uniformTexels(gpu, source, VkFormat.R8G8_UNORM),
      storageTexels(gpu, target, VkFormat.R16G16B16A16_SINT),
    ];
    compute(shader, [], { descriptors });
    expect([...target.read(Int16Array)]).toEqual([-3, -4, 0, -255, -1, -2, 0, -255]);
  }));

test('each dispatch keeps its dynamic offset and push constants', () =>
  withGpu((gpu) => {
    const shader = `
      layout(binding = 0) buffer Slot { uint slot; };
      layout(push_constant) uniform Push { uint value; };
      void main() { slot = value; }`;
    const slots = new GpuBuffer(gpu, 3 * 256);
    const descriptorType = VkDescriptorType.STORAGE_BUFFER_DYNAMIC;
    const descriptors = [{ ...storageBuffer(slots, 0, 4), descriptorType }];
    const pipeline = computePipeline(gpu, glsl('comp', shader), { descriptors });
    gpu.run((commands) => {
      for (const index of range(3)) {
        pipeline.bind(commands, [index * 256]);
        pipeline.push(commands, Uint32Array.of(index + 7));
        vk.cmdDispatch(commands, 1, 1, 1);
      }
    });
    expect(range(3).map((index) => slots.read(Uint32Array)[index * 64])).toEqual([7, 8, 9]);
  }));

test('an indirect dispatch reads the size that an earlier dispatch wrote', () =>
  withGpu((gpu) => {
    const shader = `
      layout(binding = 0) buffer Size { uint size[3]; uint groupsRun; };
      void main() { if (atomicAdd(groupsRun, 1) == 0) size = uint[](5, 2, 3); }`;
    const buffer = new GpuBuffer(gpu, 16);
    const descriptors = [storageBuffer(buffer)];
    const pipeline = computePipeline(gpu, glsl('comp', shader), { descriptors });
    gpu.run((commands) => {
      pipeline.bind(commands);
      vk.cmdDispatch(commands, 1, 1, 1);
      barrier(commands);
      vk.cmdDispatchIndirect(commands, buffer.handle, 0);
    });
    expect([...buffer.read(Uint32Array)]).toEqual([5, 2, 3, 31]);
  }));
