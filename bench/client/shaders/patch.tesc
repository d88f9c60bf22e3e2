#version 450
#extension GL_GOOGLE_include_directive : require
#include "scene.glsl"
layout(vertices = 3) out;
layout(location = 0) in vec3 corners[];
layout(location = 0) out vec3 kept[];

// Nearer edges are cut finer. Two patches agree on the edge that they share.
float levelOf(vec3 from, vec3 to) {
  return 300.0 / distance(placed(0.5 * (from + to)), camera.eye);
}

void main() {
  int id = gl_InvocationID;
  kept[gl_InvocationID] = corners[id];
  gl_TessLevelOuter[id] = levelOf(corners[(id + 1) % 3], corners[(id + 2) % 3]);
  if (id == 0) gl_TessLevelInner[0] = levelOf(corners[0], 0.5 * (corners[1] + corners[2]));
}
