#version 450
#include "surface-out.glsl"
layout(location = 1) out vec3 outward;

void main() {
  vec4 traits = random(ivec2(gl_InstanceIndex, 5));
  float z = 10.5 + 1.9 * float(gl_InstanceIndex);
  vec3 centre = vec3(riverCentre(z) + (traits.x - 0.5) * 5.5, 0.05, z);
  float lumps = cloudsAt(shape.xy * 0.13 + traits.zw, 2.0) +
                cloudsAt(shape.zy * 0.13 + traits.wz, 2.0);
  float size = 0.2 + 0.7 * traits.y * traits.y * traits.y;
  outward = shape;
  emit(centre + shape * vec3(1.2, 0.9, 1) * size * lumps);
}
