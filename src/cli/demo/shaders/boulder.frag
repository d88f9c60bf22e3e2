#version 450
#include "lighting.glsl"
layout(location = 1) in vec3 outward;

void main() {
  vec4 pattern = texture(patterns, (position.xy + vec2(0, 0.6 * position.z)) * 0.2);
  vec3 normal = bumped(normalize(normalize(outward) + faceNormal()), 0.04 * pattern.b);
  vec3 light = litRock(normal, 0.01 + 0.04 * pattern.b, inSun(normal), 1.0);
  color = throughHaze(light + scorch(0.6 * pattern.r) + incandescence(0.42 * (1.0 - pattern.b)));
}
