#version 450
#include "lighting.glsl"
layout(location = 1) in float belowTop;
layout(location = 2) flat in vec4 traits;

void main() {
  vec3 face = faceNormal();
  vec2 side = vec2(dot(position.xz, abs(face.x) > 0.7 ? vec2(0, 1) : vec2(1.15, 0)), position.y * 1.3);
  vec2 uv = (face.y > 0.9 ? position.xz : side) + 9.0 * traits.xy;
  float grain = texture(patterns, uv * 0.16).r;
  float pores = texture(patterns, uv * 0.3).b;

  vec3 normal = bumped(face, 0.16 * grain + 0.008 * pores);
  float albedo = (0.04 + 0.08 * traits.w) * (0.3 + 1.4 * grain) * (0.6 + 0.4 * pores);
  float openness = 0.25 + 0.75 * exp(-max(belowTop, 0.0) * 2.0);
  color = throughHaze(litRock(normal, albedo, inSun(face), openness) + scorch(grain));
}
