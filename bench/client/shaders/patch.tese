#version 450
#extension GL_GOOGLE_include_directive : require
#include "scene.glsl"
layout(triangles, equal_spacing, cw) in;
layout(location = 0) in vec3 corners[];
layout(location = 0) out vec3 position;
layout(location = 1) out vec3 normal;

void main() {
  vec3 point = mat3(corners[0], corners[1], corners[2]) * gl_TessCoord;
  vec2 wave = sin(40.0 * point.xz);
  vec2 slope = 0.4 * cos(40.0 * point.xz) * wave.yx;
  position = placed(point + vec3(0, 0.01 * wave.x * wave.y, 0));
  normal = turned(vec3(-slope.x, 1, -slope.y));
  gl_Position = camera.fromEye * vec4(position, 1);
}
