#version 450
layout(location = 0) in vec2 screen;
layout(location = 0) out vec4 color;

float smoothMin(float a, float b) {
  float blend = max(0.4 - abs(a - b), 0.0);
  return min(a, b) - blend * blend * 0.625;
}

float distanceToScene(vec3 point) {
  vec3 cell = vec3(mod(point.x, 3.0) - 1.5, point.y, mod(point.z, 3.0) - 1.5);
  float ball = length(cell - vec3(0, 0.7, 0)) - 0.55;
  float ring = length(vec2(length(cell.xz) - 0.9, cell.y - 0.25)) - 0.15;
  return smoothMin(point.y, smoothMin(ball, ring));
}

vec3 normalAt(vec3 point) {
  vec2 nudge = vec2(0.01, 0);
  vec3 around = vec3(distanceToScene(point + nudge.xyy), distanceToScene(point + nudge.yxy),
                     distanceToScene(point + nudge.yyx));
  return normalize(around - distanceToScene(point));
}

void main() {
  vec3 eye = vec3(0.4, 3.5, 0);
  vec3 ray = normalize(vec3(screen.x * 1.78, -screen.y - 1.1, -1.8));
  float travelled = 0.0;
  for (int steps = 0; steps < 64; steps++) {
    float gap = distanceToScene(eye + ray * travelled);
    if (gap < 0.002 || travelled > 40.0) break;
    travelled += gap;
  }

  vec3 point = eye + ray * travelled;
  vec3 normal = normalAt(point);
  vec3 light = normalize(vec3(0.5, 0.8, 0.3));
  vec3 albedo = 0.55 + 0.35 * sin(point.xzy * 1.3 + vec3(0, 2, 4));
  float shine = pow(max(dot(reflect(ray, normal), light), 0.0), 24.0);
  vec3 lit = albedo * (0.15 + max(dot(normal, light), 0.0)) + shine;
  color = vec4(mix(vec3(0.6, 0.7, 0.85), lit, exp(-0.004 * travelled * travelled)), 1);
}
