#version 450
#extension GL_GOOGLE_include_directive : require
#include "scene.glsl"
layout(binding = 1) uniform sampler2D pattern;
layout(location = 0) in vec3 position;
layout(location = 1) in vec3 normal;
layout(location = 2) in vec2 uv;
layout(location = 0) out vec4 color;

void main() {
  vec3 albedo = placement.color * texture(pattern, uv * 0.25).rgb;
  color = vec4(shade(albedo, position, normal, SALT), 1);
}
