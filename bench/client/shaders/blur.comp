#version 450
layout(local_size_x = 8, local_size_y = 8) in;
layout(binding = 0, rgba8) uniform readonly image2D source;
layout(binding = 1, rgba8) uniform writeonly image2D blurred;

const float weights[5] = float[](0.0625, 0.25, 0.375, 0.25, 0.0625);

void main() {
  ivec2 pixel = ivec2(gl_GlobalInvocationID.xy);
  ivec2 last = imageSize(source) - 1;
  vec4 sum = vec4(0);
  for (int y = 0; y < 5; y++) {
    for (int x = 0; x < 5; x++) {
      ivec2 neighbour = clamp(pixel + ivec2(x, y) - 2, ivec2(0), last);
      sum += weights[x] * weights[y] * imageLoad(source, neighbour);
    }
  }
  imageStore(blurred, pixel, sum);
}
