#version 450
layout(local_size_x = 256) in;
layout(binding = 0) readonly buffer Values { uint values[]; };
layout(binding = 1) buffer List { uint count; uint chosen[]; };
layout(push_constant) uniform Size { uint rowLength; };

void main() {
  uint value = values[gl_GlobalInvocationID.y * rowLength + gl_GlobalInvocationID.x];
  if (value % 4 == 0) chosen[atomicAdd(count, 1)] = value;
}
