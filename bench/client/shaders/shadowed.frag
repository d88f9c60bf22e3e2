#version 450
#extension GL_GOOGLE_include_directive : require
#include "scene.glsl"
layout(binding = 1) uniform sampler2D pattern;
layout(binding = 2) uniform sampler2DShadow shadowMap;
layout(location = 0) in vec3 position;
layout(location = 1) in vec3 normal;
layout(location = 2) in vec2 uv;
layout(location = 0) out vec4 color;

float sunlight() {
  vec4 clip = camera.fromLight * vec4(position + 0.05 * normal, 1);
  vec3 centre = clip.xyz / clip.w * vec3(0.5, 0.5, 1) + vec3(0.5, 0.5, -0.0002);
  float sum = 0.0;
  for (int tap = 0; tap < 4; tap++) {
    vec2 offset = (vec2(tap & 1, tap >> 1) - 0.5) / 1024.0;
    sum += texture(shadowMap, centre + vec3(offset, 0));
  }
  return sum / 4.0;
}

void main() {
  vec3 albedo = placement.color * (0.6 + 0.4 * texture(pattern, uv).rgb);
  color = vec4(shade(albedo, position, normal, sunlight()), 1);
}
