#version 450
#include "surface-out.glsl"

void main() { emit(world.eye + shape * 1500.0); }
