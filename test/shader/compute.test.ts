import { expect, test } from 'vitest';
import {
  compute,
  GpuBuffer,
  openGpu,
  storageBuffer,
  struct,
  VkPhysicalDeviceShaderClockFeaturesKHR,
  withGpu,
} from '../support/index.ts';
import {
  HISTOGRAM,
  kernel,
  MATRIX_PRODUCT,
  NARROW_AND_WIDE,
  SUBGROUPS,
} from './support/kernels.ts';

const range = (length: number) => Array.from({ length }, (_, i) => i);
const sum = (values: number[]) => values.reduce((total, value) => total + value, 0);

test('a divergent loop runs each invocation to its own end, with no cap', () => {
  const shader = kernel(
    16,
    '',
    'int n = 0; for (int i = 0; i < data[id]; i++) n += i & 3; data[id] = n;',
  );
  const bounds = Int32Array.from(range(16), (i) => (i === 11 ? 10_000_000 : i * 4));
  expect(compute(shader, [bounds])[0]).toEqual(bounds.map((bound) => bound * 1.5));
});

test('a matrix product goes through shared memory', () => {
  const side = 24;
  const left = Float32Array.from(range(side * side), (i) => i % 7);
  const right = left.map((_, i) => (i % 5) - 2);
  const options = { groups: [3, 3], specialization: Int32Array.of(side) };
  const [, , product] = compute(MATRIX_PRODUCT, [left, right, left.map(() => 0)], options);
  const term = (cell: number, k: number) =>
    left[cell - (cell % side) + k] * right[k * side + (cell % side)];
  expect(product).toEqual(left.map((_, cell) => sum(range(side).map((k) => term(cell, k)))));
});

test('atomics lose no update, and each gives the value before it', () => {
  const values = range(64 * 50).map((i) => (i * 2654435761) % 1001);
  const [tickets, totals] = compute(HISTOGRAM, [Int32Array.from(values), new Int32Array(20)], {
    groups: 50,
  });
  const odd = values.filter((value) => value & 1).length;
  const bins = range(16).map((bin) => values.filter((value) => value % 16 === bin).length);
  expect([...totals]).toEqual([...bins, odd, Math.max(...values), 0, sum(values)]);
  expect([...tickets.filter((ticket) => ticket >= 0).sort()]).toEqual(range(odd));
});

test.each([
  { counter: '0', of: () => 0 },
  { counter: 'gl_SubgroupID % 2', of: (id: number) => (id >> 3) % 2 },
])('ranges taken from counter $counter leave no gap and no overlap', ({ counter, of }) => {
  const shader = `
    #extension GL_KHR_shader_subgroup_basic : require
    layout(local_size_x = 64) in;
    layout(binding = 0) buffer Ranges { uint ranges[]; };
    layout(binding = 1) buffer Counters { uint counters[]; };
    void main() {
      uint id = gl_GlobalInvocationID.x;
      if (ranges[id] > 0) ranges[id] = atomicAdd(counters[${counter}], ranges[id]);
    }`;
  // Runs of zeros leave some subgroups with no active lane.
  const lengths = range(64 * 20).map((id) => (id % 56 < 24 ? 0 : (id * 7) % 5));
  const [starts, counters] = compute(shader, [Uint32Array.from(lengths), new Uint32Array(2)], {
    groups: 20,
  });
  const ends = [0, 0];
  const takers = range(lengths.length).filter((id) => lengths[id] > 0);
  for (const id of takers.sort((first, second) => starts[first] - starts[second])) {
    expect(starts[id]).toBe(ends[of(id)]);
    ends[of(id)] += lengths[id];
  }
  expect([...counters]).toEqual(ends);
});

test.each([
  { where: 'one counter', counter: '0' },
  { where: 'a counter each', counter: '16 * group' },
])('a large dispatch with $where runs each workgroup once', ({ counter }) => {
  const shader = `
    layout(local_size_x = 64) in;
    layout(binding = 0) buffer Runs { uint runs[]; };
    layout(binding = 1) buffer Counters { uint counters[]; };
    void main() {
      uint group = gl_WorkGroupID.y * gl_NumWorkGroups.x + gl_WorkGroupID.x;
      bool counted = atomicAdd(counters[${counter}], 1) < 1u << 30;
      if (counted && gl_LocalInvocationIndex == 0) runs[group]++;
    }`;
  const count = 211 * 97;
  const [runs] = compute(shader, [new Uint32Array(count), new Uint32Array(16 * count)], {
    groups: [211, 97],
  });
  expect(new Set(runs)).toEqual(new Set([1]));
});

test('float atomics add up', () => {
  const shader = kernel(
    64,
    'layout(binding = 1) buffer Sums { float sums[]; };',
    'atomicAdd(sums[id & 1], 0.5); if (id % 4 == 0) atomicAdd(sums[2], float(id & 63));',
  );
  const [, sums] = compute(shader, [new Int32Array(1), new Float32Array(3)], { groups: 40 });
  expect([...sums]).toEqual([640, 640, 40 * 480]);
});

test('subgroup operations see only the active invocations', () => {
  const xs = range(32).map((i) => (i * 37 + 11) % 83);
  const data = Int32Array.from(xs.flatMap((x) => [x, 0, 0, 0, 0, 0, 0, 0]));
  const expected = xs.flatMap((x, id) => {
    const subgroup = range(8).map((lane) => (id & ~7) + lane);
    const active = subgroup.filter((other) => xs[other] % 3 !== 0);
    const inBranch = [
      sum(active.map((other) => xs[other])),
      Math.max(-(2 ** 31), ...active.filter((other) => other < id).map((other) => -xs[other])),
      sum(active.filter((other) => xs[other] > 40).map((other) => 1 << (other & 7))),
      xs[active[0]] * 2,
      active.filter((other) => other >> 2 === id >> 2).reduce((all, other) => all ^ xs[other], 0),
    ];
    const elected = range(x % 4).filter((i) => subgroup.find((other) => i < xs[other] % 4) === id);
    return [x, ...(x % 3 ? inBranch : [0, 0, 0, 0, 0]), elected.length, xs[id ^ 5] + xs[id ^ 2]];
  });
  expect([...compute(SUBGROUPS, [data])[0]]).toEqual(expected);
});

test('narrow and wide numbers wrap, extend and round as their types do', () => {
  const items = new DataView(new ArrayBuffer(8 * 24));
  for (const i of range(8)) {
    items.setInt8(i * 24, -100 + i);
    items.setUint8(i * 24 + 1, 100);
    items.setInt16(i * 24 + 2, -400, true);
    items.setUint16(i * 24 + 4, 0x4200, true);
    items.setBigInt64(i * 24 + 8, (5n << 40n) + 1n, true);
    items.setFloat64(i * 24 + 16, i + 1, true);
  }
  const [sums, after] = compute(NARROW_AND_WIDE, [new Int32Array(8), items]);
  for (const i of range(8)) {
    expect(sums[i]).toBe(Math.trunc((-100 + i) / 3) + 44 - 100);
    expect(after.getInt8(i * 24)).toBe(100 - i);
    // 2048 + 3 lies halfway between two half floats, and goes to the even one.
    expect(after.getUint16(i * 24 + 4, true)).toBe(0x6802);
    expect(after.getUint16(i * 24 + 6, true)).toBe(5);
    expect(after.getBigInt64(i * 24 + 8, true)).toBe((((5n << 40n) + 1n) * 3n) / -2n);
    expect(after.getFloat64(i * 24 + 16, true)).toBe(Math.sqrt(i + 1));
  }
});

test('vectors of two, three and four words are read and written at their strides', () => {
  const shader = kernel(
    16,
    [2, 3, 4]
      .map((n) => `layout(binding = ${n - 1}, scalar) buffer B${n} { ivec${n} v${n}[]; };`)
      .join('\n'),
    'if (id < 29) { v2[id] = v2[id].yx; v3[id] = v3[id].zyx; v4[id] = v4[data[id]].wzyx; }',
  );
  const arrays = [1, 2, 3, 4].map((n) => Int32Array.from(range(32 * n)));
  const [, ...results] = compute(shader, arrays, { groups: 2 });
  results.forEach((result, index) => {
    const n = index + 2;
    const reversed = (i: number) => (i < 29 * n ? i - (i % n) + (n - 1 - (i % n)) : i);
    expect([...result]).toEqual(range(32 * n).map(reversed));
  });
});

test('each invocation may choose its own descriptor, or follow its own pointer', () => {
  const shader = kernel(
    16,
    `layout(binding = 1) buffer Bank { int words[]; } banks[3];
    layout(buffer_reference) buffer Words { int words[]; };
    layout(push_constant) uniform Addresses { Words pointers[3]; };`,
    `data[id] = banks[nonuniformEXT(id % 3)].words[id] * 1000 + pointers[id % 2].words[id]
      + pointers[2].words[id] * 1000000;`,
  );
  withGpu((gpu) => {
    const banks = range(3).map(
      (n) =>
        new GpuBuffer(
          gpu,
          Int32Array.from(range(16), (i) => n * 100 + i),
        ),
    );
    const pBufferInfo = banks.map(({ handle, size }) => ({
      buffer: handle,
      offset: 0,
      range: size,
    }));
    const descriptors = [{ ...storageBuffer(banks[0]), pBufferInfo }];
    const push = BigUint64Array.from(banks, (bank) => BigInt(bank.deviceAddress));
    const [result] = compute(shader, [new Int32Array(16)], { descriptors, push });
    const word = (bank: number, i: number) => bank * 100 + i;
    expect([...result]).toEqual(
      range(16).map((i) => word(i % 3, i) * 1000 + word(i % 2, i) + word(2, i) * 1e6),
    );
  });
});

test('with robust access, what lies outside a buffer reads as zero and is never written', () => {
  const shader = kernel(
    16,
    `layout(binding = 1) buffer Short { int words[]; };
    layout(binding = 2) buffer Records { ivec4 records[]; };`,
    `int wild = (id - 8) * 100003;
    data[id] = words[id] + words[wild] * 100 + words[words.length()] + words[1000]
      + (records[id].x + records[id].w) * 10000;
    barrier();
    words[id - 4] = 2;
    records[id] = ivec4(3);
    records[wild] = ivec4(3);
    words[int(gl_WorkGroupID.x) - 1] = 4;
    atomicAdd(words[id + 11], 1);
    atomicAdd(words[11], 1);`,
  );
  const arrays = [new Int32Array(16), new Int32Array(11).fill(1), new Int32Array(12).fill(1)];
  const [read, words, records] = compute(shader, arrays, { gpu: openGpu({ robust: true }) });
  expect([...read]).toEqual(range(16).map((i) => +(i < 11) + +(i === 8) * 100 + +(i < 3) * 20000));
  expect([...words, ...records]).toEqual([...Array(11).fill(2), ...Array(12).fill(3)]);
});

test.each([
  [1, 1, 1],
  [2, 2, 1],
  [3, 5, 2],
  [8, 2, 3],
  [24, 2, 2],
  [4, 4, 4],
])('every invocation of %i by %i by %i workgroups has its own ids', (...size) => {
  const groups = [11, 2, 3];
  const [width, height, depth] = size.map((extent, axis) => extent * groups[axis]);
  const shader = `
    layout(local_size_x_id = 0, local_size_y_id = 1, local_size_z_id = 2) in;
    layout(binding = 0) buffer Ids { uvec4 ids[]; };
    void main() {
      uvec3 at = gl_GlobalInvocationID, all = gl_NumWorkGroups * gl_WorkGroupSize;
      uvec3 again = gl_WorkGroupID * gl_WorkGroupSize + gl_LocalInvocationID;
      for (uint once = all.x; once == all.x; once += all.y)
        ids[(at.z * all.y + at.y) * all.x + at.x] += uvec4(again, gl_LocalInvocationIndex) + 1;
    }`;
  const count = width * height * depth;
  const options = { groups, specialization: Uint32Array.from(size) };
  const [ids] = compute(shader, [new Uint32Array(count * 4)], options);
  const expected = range(count).flatMap((i) => {
    const at = [i % width, Math.floor(i / width) % height, Math.floor(i / width / height)];
    const [x, y, z] = at.map((coordinate, axis) => coordinate % size[axis]);
    return [...at, (z * size[1] + y) * size[0] + x].map((id) => id + 1);
  });
  expect(ids).toEqual(Uint32Array.from(expected));
});

test('many barriers that a dispatch may skip keep their order', () => {
  const step = (i: number) =>
    `if ((data[0] >> ${i} & 1) == 1) { pool[id] = x; barrier(); x = pool[(id + ${i}) % 48] * 3 + ${i}; barrier(); }`;
  const steps = range(24);
  const shader = kernel(
    48,
    'shared int pool[48];',
    `int x = id; ${steps.map(step).join('\n')} data[id + 1] = x;`,
  );
  const taken = 0xb5c96d;
  const expected = steps
    .filter((i) => (taken >> i) & 1)
    .reduce((xs, i) => xs.map((_, id) => (xs[(id + i) % 48] * 3 + i) | 0), range(48));
  const [data] = compute(shader, [new Int32Array(49).fill(taken)]);
  expect([...data.subarray(1)]).toEqual(expected);
});

test('invocations that return before a barrier hold no others up', () => {
  const shader = kernel(
    64,
    'shared int pool[64];',
    'if (id >= 21) return; pool[id] = id; barrier(); data[id] += pool[20 - id] + 1;',
  );
  const [data] = compute(shader, [new Int32Array(64)]);
  expect([...data]).toEqual(range(64).map((id) => Math.max(21 - id, 0)));
});

/** Adds 3 to a counter that the invocation picks, then does `after`. */
const counting = (counters: number, after: string) =>
  kernel(
    64,
    'layout(binding = 1) buffer Counters { int counters[]; };',
    `int which = int(uint(id) * 7919u % ${counters}u); atomicAdd(counters[which], 3); ${after}`,
  );

test.each([1, 200, 5000])('additions to %d counters all arrive', (count) => {
  const [, counters] = compute(counting(count, ''), [new Int32Array(1), new Int32Array(count)], {
    groups: 625,
  });
  expect(counters).toEqual(new Int32Array(count).fill((3 * 40_000) / count));
});

test.each([
  ['a read', 'data[id] = counters[which];'],
  ['an atomic', 'data[id] = atomicMax(counters[which], 0);'],
  [
    'the next turn of a loop',
    'for (; data[id] < 9 && counters[which] < 12; data[id]++) atomicAdd(counters[which], 3);',
  ],
])('%s sees the addition that the invocation has made', (_, after) => {
  const arrays = [new Int32Array(128), new Int32Array(128)];
  expect(compute(counting(128, after), arrays, { groups: 2 })[0]).toEqual(arrays[0].fill(3));
});

test('a product that is named is rounded once, wherever it is used', () => {
  const body = `float third = intBitsToFloat(data[id]);
    float product = third * 3.0;
    data[id] = floatBitsToInt(product - floor(product));`;
  const thirds = new Float32Array(8).fill(1 / 3);
  expect(compute(kernel(8, '', body), [thirds])[0]).toEqual(new Float32Array(8));
});

test("a shader's clock is the host's monotonic one, in nanoseconds", () => {
  const shader = `
    #extension GL_EXT_shader_realtime_clock : require
    #extension GL_ARB_shader_clock : require
    #extension GL_ARB_gpu_shader_int64 : require
    layout(local_size_x = 1) in;
    layout(binding = 0) buffer Times { uint64_t first; uvec2 second; };
    void main() { first = clockARB(); second = clockRealtime2x32EXT(); }`;
  const extensionFeatures = struct(VkPhysicalDeviceShaderClockFeaturesKHR, {});
  const gpu = openGpu({ extensions: ['VK_KHR_shader_clock'], extensionFeatures });
  const before = process.hrtime.bigint();
  const [readings] = compute(shader, [new BigUint64Array(2)], { gpu });
  const times = [before, ...readings, process.hrtime.bigint()];
  gpu.destroy();
  expect(times).toEqual(times.toSorted((first, second) => Number(first - second)));
});
