#include "world.glsl"
layout(location = 0) in vec3 shape;
layout(location = 0) out vec3 position;

void emit(vec3 point) {
  position = point;
  gl_Position = view.projection * vec4(point, 1);
}
