#version 450
layout(local_size_x = 256) in;
layout(binding = 0) readonly buffer X { float x[]; };
layout(binding = 1) buffer Y { float y[]; };
layout(push_constant) uniform Size { uint rowLength; };

void main() {
  uint index = gl_GlobalInvocationID.y * rowLength + gl_GlobalInvocationID.x;
  y[index] += 1.5 * x[index];
}
