// Four numbers from 0 to 1 that depend on the cell alone.
vec4 random(ivec2 cell) {
  uvec4 bits = uint(cell.x) * uvec4(0x9e3779b1u, 0x85ebca77u, 0xc2b2ae3du, 0x27d4eb2fu) +
               uint(cell.y) * uvec4(0x165667b1u, 0xd3a2646du, 0xfd7046c5u, 0xb55a4f09u);
  bits += 0x632be5abu;
  bits = (bits ^ (bits >> 15)) * 0x2c1b3c6du;
  bits = (bits ^ (bits >> 12)) * 0x297a2d39u;
  return vec4(bits >> 8) / 16777216.0;
}
