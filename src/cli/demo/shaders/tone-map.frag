#version 450
layout(binding = 0) uniform sampler2D scene;
layout(binding = 1) uniform sampler2D bloom;
layout(location = 0) in vec2 uv;
layout(location = 0) out vec4 color;

void main() {
  vec3 light = texture(scene, uv).rgb + 0.017 * texture(bloom, uv).rgb;
  light *= 1.9 - 1.3 * dot(uv - 0.5, uv - 0.5);
  // A toe deepens the shadows, and a shoulder rolls the lava off towards white.
  light *= (light + 0.012) / (light + 0.035);
  color = vec4(1.0 - exp(-light), 1);
}
