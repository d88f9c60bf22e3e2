#version 450
layout(constant_id = 0) const uint SEED = 1;
layout(push_constant) uniform Push { uint steps; };
layout(binding = 0) coherent volatile buffer Words {
  uint result;
  uint stop;
  uint started;
};

void main() {
  started = 1;
  if (steps == 0xffffffffu) {
    while (atomicOr(stop, 0) == 0) {}
    return;
  }
  uint state = SEED;
  for (uint i = 0; i < steps; i++) state = state * 1664525u + 1013904223u;
  result = state;
}
