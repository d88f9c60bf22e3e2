#version 450
layout(local_size_x = 8, local_size_y = 8) in;
layout(binding = 0) writeonly buffer Steps { uint steps[]; };
layout(push_constant) uniform Size { uint side; };

void main() {
  uvec2 pixel = gl_GlobalInvocationID.xy;
  vec2 c = vec2(pixel) / float(side) * 3.0 - vec2(2.0, 1.5);
  vec2 z = vec2(0);
  uint count = 0;
  while (count < 256 && dot(z, z) < 4.0) {
    z = vec2(z.x * z.x - z.y * z.y, 2.0 * z.x * z.y) + c;
    count++;
  }
  steps[pixel.y * side + pixel.x] = count;
}
