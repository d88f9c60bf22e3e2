#version 450
layout(location = 0) out vec2 screen;
layout(location = 1) out vec2 uv;

// One triangle covers the screen. Each instance lies behind the last, with its texture turned.
void main() {
  screen = vec2(gl_VertexIndex & 1, gl_VertexIndex >> 1) * 4.0 - 1.0;
  float layer = float(gl_InstanceIndex);
  float angle = 0.2 + 0.7 * layer;
  float zoom = 0.7 + 0.2 * float(gl_InstanceIndex % 8);
  uv = mat2(cos(angle), sin(angle), -sin(angle), cos(angle)) * (screen * vec2(1.78, 1)) * zoom;
  gl_Position = vec4(screen, (layer + 1.0) / (layer + 50.0), 1);
}
