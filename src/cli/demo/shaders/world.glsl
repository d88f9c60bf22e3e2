#include "random.glsl"

layout(binding = 0, row_major) uniform World {
  mat4 fromSun;
  vec3 eye;
  vec3 sunlight;
} world;
layout(binding = 1) uniform sampler2D patterns;
layout(push_constant, row_major) uniform View { mat4 projection; } view;

const vec3 CRATER = vec3(52, 66, 330);

float square(float value) { return value * value; }

// 1 up to `start`, and 0 from `end` on.
float fade(float start, float end, float value) { return 1.0 - smoothstep(start, end, value); }

float riverCentre(float z) {
  return 3.6 * sin(z * 0.135 + 1.3) + 0.0011 * z * z / (1.0 + z * 0.004) - 0.4;
}

// The distance from the river's edge, which is negative on the lava.
float fromBank(vec2 place) {
  float halfWidth = 2.3 + 3.2 * exp(-place.y * 0.06);
  return abs(place.x - riverCentre(place.y)) - halfWidth;
}

float cloudsAt(vec2 uv, float level) { return textureLod(patterns, uv, level).r; }

// 0 on the floors of the gullies that run down the volcano.
float aboveGully(vec2 place) {
  return abs(cloudsAt(normalize(place - CRATER.xz) * 0.33 + place * 0.0009, 1.0) - 0.5);
}
