#version 450
#extension GL_GOOGLE_include_directive : require
#include "scene.glsl"
layout(location = 0) in vec3 meshPosition;

void main() { gl_Position = camera.fromLight * vec4(placed(meshPosition), 1); }
