#version 450
// One tiling texture for the whole scene: clouds, cracks, pores and the shade of each plate.
#include "random.glsl"
layout(local_size_x = 8, local_size_y = 8) in;
layout(binding = 0, rgba16f) uniform writeonly image2D patterns;

float gradientNoise(vec2 uv, int period) {
  vec2 point = uv * float(period);
  vec2 inside = fract(point);
  float corners[4];
  for (int corner = 0; corner < 4; corner++) {
    ivec2 offset = ivec2(corner & 1, corner >> 1);
    vec2 slope = random((ivec2(point) + offset) % period + period).xy * 2.0 - 1.0;
    corners[corner] = dot(slope, inside - vec2(offset));
  }
  vec2 blend = inside * inside * inside * (inside * (inside * 6.0 - 15.0) + 10.0);
  return mix(mix(corners[0], corners[1], blend.x), mix(corners[2], corners[3], blend.x), blend.y);
}

float clouds(vec2 uv) {
  float sum = 0.5;
  for (int octave = 0; octave < 6; octave++) {
    sum += 0.6 * pow(0.55, float(octave)) * gradientNoise(uv, 4 << octave);
  }
  return sum;
}

// The distances to the nearest two seeds, and a number that belongs to the nearest.
vec3 cells(vec2 uv, int period) {
  vec2 point = uv * float(period);
  vec3 result = vec3(9, 9, 0);
  for (int neighbour = 0; neighbour < 9; neighbour++) {
    ivec2 offset = ivec2(neighbour % 3, neighbour / 3) - 1;
    vec4 seed = random((ivec2(point) + offset + period) % period);
    float reach = distance(fract(point), vec2(offset) + seed.xy);
    if (reach < result.x) result = vec3(reach, result.x, seed.z);
    else result.y = min(result.y, reach);
  }
  return result;
}

void main() {
  ivec2 texel = ivec2(gl_GlobalInvocationID.xy);
  vec2 uv = (vec2(texel) + 0.5) / vec2(imageSize(patterns));
  vec3 plates = cells(uv, 12);
  vec3 bubbles = cells(uv, 28);
  float pores = smoothstep(0.0, 0.12 + 0.45 * bubbles.z, bubbles.x);
  imageStore(patterns, texel, vec4(clouds(uv), plates.y - plates.x, pores, plates.z));
}
