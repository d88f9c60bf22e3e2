#version 450
#include "surface-out.glsl"

void main() { emit(shape * 200.0); }
