#version 450
#include "lighting.glsl"

void main() {
  // The crust drifts with the river, and its plates break up in midstream.
  vec2 flow = vec2(position.x - riverCentre(position.z), position.z * 0.62);
  vec2 swirl = vec2(texture(patterns, flow * 0.05).r, texture(patterns, flow * 0.05 + 0.4).r);
  vec4 plates = texture(patterns, flow * 0.075 + 0.13 * swirl);
  vec4 flakes = texture(patterns, flow * 0.23 + 0.25 * swirl);

  float current = exp(-0.16 * square(flow.x + 9.0 * (swirl.x - 0.5)));
  float molten = current * (0.15 + 1.1 * swirl.y) + smoothstep(20.0, 90.0, position.z) * 0.6;
  float gap = 0.05 + molten * (0.3 + 0.6 * plates.a);
  float seams = fade(0.0, gap, plates.g + 0.2 * (flakes.r - 0.5));
  float hairlines = fade(0.0, 0.14, flakes.g) * (0.16 + 0.35 * molten) * 2.0 * flakes.r;
  float skin = 0.55 + 0.7 * flakes.r + 0.15 * fade(0.0, 0.3, flakes.g);
  float heat = max(seams * (0.6 + 0.45 * molten) * skin, hairlines + 0.14 * molten + 0.03);

  vec3 normal = bumped(vec3(0, 1, 0), 0.16 * flakes.r + 0.03 * flakes.g);
  vec3 crust = 0.3 * litRock(normal, 0.05, inSun(vec3(0, 1, 0)), 3.0);
  color = throughHaze(crust + incandescence(heat));
}
