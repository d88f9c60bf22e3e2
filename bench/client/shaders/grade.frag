#version 450
layout(binding = 0) uniform sampler2D scene;
layout(location = 0) in vec2 screen;
layout(location = 0) out vec4 color;

void main() {
  vec3 light = texture(scene, screen * 0.5 + 0.5).rgb * (1.6 - 0.4 * dot(screen, screen));
  color = vec4(pow(light / (light + 0.6), vec3(0.8)), 1);
}
