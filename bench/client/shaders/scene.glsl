#include "salt.glsl"

layout(binding = 0, row_major) uniform Camera {
  mat4 fromEye;
  mat4 fromLight;
  vec3 eye;
  vec3 towardsLight;
} camera;

layout(push_constant) uniform Placement {
  vec3 position;
  float size;
  vec3 color;
  float angle;
} placement;

vec3 turned(vec3 direction) {
  float c = cos(placement.angle);
  float s = sin(placement.angle);
  return vec3(c * direction.x + s * direction.z, direction.y, c * direction.z - s * direction.x);
}

vec3 placed(vec3 point) { return turned(point) * placement.size * SALT + placement.position; }

vec3 shade(vec3 albedo, vec3 position, vec3 normal, float sunlight) {
  vec3 unitNormal = normalize(normal);
  vec3 halfway = normalize(normalize(camera.eye - position) + camera.towardsLight);
  float diffuse = max(dot(unitNormal, camera.towardsLight), 0.0);
  float shine = pow(max(dot(unitNormal, halfway), 0.0), 32.0);
  return albedo * 0.2 + sunlight * (albedo * 0.7 * diffuse + 0.25 * shine);
}
