#version 450
#include "world.glsl"
layout(location = 0) in vec3 shape;
layout(location = 0) out vec3 spark;

const int RIVER_EMBERS = 420;

// Where an ember is at a time from 0 to 1: on the wind above the river, or thrown by the crater.
vec3 flight(vec4 traits, float time) {
  if (gl_InstanceIndex < RIVER_EMBERS) {
    float z = 7.0 + 60.0 * traits.x * traits.x;
    float drift = 2.5 * time * time + 0.5 * sin(9.0 * time + 40.0 * traits.z);
    return vec3(riverCentre(z) + 6.0 * (traits.y - 0.5) + drift, 6.0 * time * time, z);
  }
  vec2 speed = vec2(70.0 * (traits.x + traits.y - 1.0), 40.0 + 110.0 * traits.z * traits.z);
  return CRATER + vec3(speed * time - vec2(0, 125.0 * time * time + 3.0), -4.0);
}

void main() {
  vec4 traits = random(ivec2(gl_InstanceIndex, 11));
  float age = traits.w * traits.w * 0.8 + 0.05;
  vec3 centre = flight(traits, age);
  vec2 trail = (flight(traits, age + 0.012) - centre).xy;
  float width = 0.004 + 0.0008 * centre.z;
  vec2 along = normalize(trail);
  vec2 across = vec2(-along.y, along.x);
  vec2 corner = along * (length(trail) * 0.7 + width) * shape.z + across * width * shape.x;
  spark = vec3(shape.xz, 1.0 - 0.6 * age);
  gl_Position = view.projection * vec4(centre + vec3(corner, 0), 1);
}
