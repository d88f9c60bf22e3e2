#version 450
#extension GL_GOOGLE_include_directive : require
#include "salt.glsl"
layout(local_size_x = 64) in;
layout(binding = 0) readonly buffer Bodies { vec4 bodies[]; };
layout(binding = 1) writeonly buffer Forces { vec4 forces[]; };
layout(push_constant) uniform Size { uint count; };

void main() {
  vec3 position = bodies[gl_GlobalInvocationID.x].xyz;
  vec3 force = vec3(0);
  for (uint other = 0; other < count; other++) {
    vec4 body = bodies[other];
    vec3 offset = body.xyz - position;
    float nearness = inversesqrt(dot(offset, offset) + 0.01);
    force += offset * (body.w * nearness * nearness * nearness);
  }
  forces[gl_GlobalInvocationID.x] = vec4(force * SALT, 0);
}
