// Shaders that use much of the language. The tests run them, and the fuzzer mutates them.
const EXTENSIONS = [
  'EXT_shader_explicit_arithmetic_types',
  'EXT_shader_atomic_int64',
  'EXT_shader_atomic_float',
  'EXT_shader_subgroup_extended_types_int64',
  'EXT_scalar_block_layout',
  'EXT_buffer_reference',
  'EXT_nonuniform_qualifier',
  'EXT_null_initializer',
  'KHR_shader_subgroup_arithmetic',
  'KHR_shader_subgroup_ballot',
  'KHR_shader_subgroup_clustered',
  'KHR_shader_subgroup_quad',
  'KHR_shader_subgroup_shuffle',
  'KHR_shader_subgroup_vote',
];

export const PRELUDE = EXTENSIONS.map((name) => `#extension GL_${name} : require\n`).join('');

/** Gives `body` the buffer `data` and the invocation's `id`. */
export function kernel(size: number, declarations: string, body: string): string {
  return `${PRELUDE}
    layout(local_size_x = ${size}) in;
    layout(binding = 0) buffer Data { int data[]; };
    ${declarations}
    void main() {
      int id = int(gl_GlobalInvocationID.x);
      ${body}
    }`;
}

export const SUBGROUPS = kernel(
  32,
  '',
  `int x = data[id * 8];
  if (x % 3 != 0) {
    data[id * 8 + 1] = subgroupAdd(x);
    data[id * 8 + 2] = subgroupExclusiveMax(-x);
    data[id * 8 + 3] = int(subgroupBallot(x > 40).x);
    data[id * 8 + 4] = int(subgroupBroadcastFirst(int64_t(x) << 33) >> 32);
    data[id * 8 + 5] = subgroupClusteredXor(x, 4);
  }
  for (int i = 0; i < x % 4; i++) data[id * 8 + 6] += int(subgroupElect());
  data[id * 8 + 7] = subgroupShuffleXor(x, 5) + subgroupQuadSwapVertical(x);`,
);

export const NARROW_AND_WIDE = kernel(
  8,
  `struct Item { int8_t a; uint8_t b; int16_t c; float16_t d; uint16_t e; int64_t f; double g; };
  layout(binding = 1, scalar) buffer Items { Item items[]; };`,
  `Item item = items[id];
  data[id] = int(item.a / int8_t(3)) + int(item.b + uint8_t(200)) + int(item.c >> 2);
  item.a = -item.a;
  item.d = item.d + 2048.0hf;
  item.e = uint16_t(item.f >> 40);
  item.f = item.f * 3 / -2;
  item.g = sqrt(item.g);
  items[id] = item;`,
);

export const MATRIX_PRODUCT = `
  layout(local_size_x = 8, local_size_y = 8) in;
  layout(constant_id = 0) const int SIDE = 8;
  layout(binding = 0) buffer Left { float left[SIDE * SIDE]; };
  layout(binding = 1) buffer Right { float right[]; };
  layout(binding = 2) buffer Product { float product[]; };
  shared float a[8][8], b[8][8];
  void main() {
    uvec2 cell = gl_GlobalInvocationID.xy, local = gl_LocalInvocationID.xy;
    float sum = 0;
    for (uint start = 0; start < gl_NumWorkGroups.x * 8; start += 8) {
      a[local.y][local.x] = left[cell.y * SIDE + start + local.x];
      b[local.y][local.x] = right[(start + local.y) * SIDE + cell.x];
      barrier();
      for (int k = 0; k < 8; k++) sum += a[local.y][k] * b[k][local.x];
      barrier();
    }
    product[cell.y * SIDE + cell.x] = sum;
  }`;

export const HISTOGRAM = kernel(
  64,
  `layout(binding = 1) buffer Totals { uint bins[16]; int tickets; int largest; uint64_t sum; };
  shared uint counts[16] = {};`,
  `atomicAdd(counts[data[id] & 15], 1);
  atomicMax(largest, data[id]);
  atomicAdd(sum, uint64_t(data[id]) << 32);
  barrier();
  if (gl_LocalInvocationIndex < 16) atomicAdd(bins[gl_LocalInvocationIndex], counts[gl_LocalInvocationIndex]);
  data[id] = (data[id] & 1) == 1 ? atomicAdd(tickets, 1) : -1;`,
);

export const SHADING = `
  layout(binding = 0) uniform sampler2D maps[2];
  layout(binding = 1, row_major) uniform Scene { mat3 turn; vec4 lights[4]; int count; };
  layout(location = 0) in vec2 uv;
  layout(location = 1) in vec3 normals[2];
  layout(location = 0) out vec4 color;
  const float weights[20] = float[](1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0);
  float shade(vec3 normal, inout int lit) {
    float sum = 0;
    for (int i = 0; i < count; i++) {
      float facing = dot(normalize(inverse(turn) * normal), lights[i].xyz);
      if (facing <= 0) continue;
      sum += pow(facing, lights[i].w) * weights[lit++];
      if (sum > 4) return sum;
    }
    return sum + fwidth(sum);
  }
  void main() {
    int lit = 0;
    color = texture(maps[count & 1], uv) * shade(normals[count & 1], lit);
    if (color.a < 0.1) discard;
    switch (lit) { case 1: color.r = 1; case 2: color += textureGather(maps[0], uv); }
    gl_FragDepth = interpolateAtOffset(uv, vec2(0.25)).x;
  }`;
