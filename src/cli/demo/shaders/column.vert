#version 450
#include "surface-out.glsl"
layout(location = 1) in vec2 centre;
layout(location = 1) out float belowTop;
layout(location = 2) flat out vec4 traits;

void main() {
  traits = random(ivec2(floor(centre * 8.0 + 0.25)));
  float inland = fromBank(centre) + 5.0 * (cloudsAt(centre * 0.035, 1.0) - 0.5);
  float mounds = smoothstep(0.3, 0.75, cloudsAt(centre * 0.009 + vec2(0.37, 0.12), 3.0));
  float bank = (1.0 - exp(-max(inland, -1.0) * 0.2)) * (1.6 + 5.5 * mounds);
  float unevenness = 0.5 * traits.x + 0.9 * pow(traits.y, 9.0) - 0.2;
  float top = bank * fade(45.0, 95.0, centre.y) + unevenness;

  vec2 across = shape.xz * (0.455 + 0.03 * traits.z);
  float tilt = dot(across, traits.zw - 0.5) * 0.3;
  belowTop = -shape.y;
  emit(vec3(centre.x + across.x, top + tilt + shape.y, centre.y + across.y));
}
