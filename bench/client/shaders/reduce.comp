#version 450
layout(local_size_x = 256) in;
layout(binding = 0) readonly buffer Values { uint values[]; };
layout(binding = 1) buffer Total { uint total; };
layout(push_constant) uniform Size { uint rowLength; };

shared uint sums[gl_WorkGroupSize.x];

void main() {
  uint local = gl_LocalInvocationID.x;
  sums[local] = values[gl_GlobalInvocationID.y * rowLength + gl_GlobalInvocationID.x];
  barrier();
  for (uint stride = gl_WorkGroupSize.x / 2; stride > 0; stride /= 2) {
    if (local < stride) sums[local] += sums[local + stride];
    barrier();
  }
  if (local == 0) atomicAdd(total, sums[0]);
}
