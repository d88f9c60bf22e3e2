#version 450
layout(binding = 0) uniform sampler2D source;
layout(location = 0) in vec2 uv;
layout(location = 0) out vec4 color;

void main() {
  vec2 texel = 1.0 / vec2(textureSize(source, 0));
  color = 0.2 * texture(source, uv);
  for (int tap = 0; tap < 4; tap++) {
    color += 0.2 * texture(source, uv + (vec2(tap & 1, tap >> 1) * 2.0 - 1.0) * texel);
  }
}
