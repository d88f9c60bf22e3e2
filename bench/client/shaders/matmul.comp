#version 450
const uint TILE = 16;
layout(local_size_x = TILE, local_size_y = TILE) in;
layout(binding = 0) readonly buffer Left { float left[]; };
layout(binding = 1) readonly buffer Right { float right[]; };
layout(binding = 2) writeonly buffer Product { float product[]; };
layout(push_constant) uniform Size { uint side; };

shared float leftTile[TILE][TILE];
shared float rightTile[TILE][TILE];

void main() {
  uvec2 cell = gl_GlobalInvocationID.xy;
  uvec2 local = gl_LocalInvocationID.xy;
  float sum = 0.0;
  for (uint start = 0; start < side; start += TILE) {
    leftTile[local.y][local.x] = left[cell.y * side + start + local.x];
    rightTile[local.y][local.x] = right[(start + local.y) * side + cell.x];
    barrier();
    for (uint k = 0; k < TILE; k++) sum += leftTile[local.y][k] * rightTile[k][local.x];
    barrier();
  }
  product[cell.y * side + cell.x] = sum;
}
