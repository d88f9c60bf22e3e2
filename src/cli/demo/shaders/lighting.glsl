#include "world.glsl"
layout(binding = 2) uniform sampler2DShadow shadowMap;
layout(location = 0) in vec3 position;
layout(location = 0) out vec4 color;

const vec3 LAVA_LIGHT = vec3(1.0, 0.14, 0.015);

// From dull red at 0.3 to yellow at 1.
vec3 incandescence(float heat) {
  float squared = heat * heat;
  return vec3(4.5, 1.1 * squared, 0.12 * squared * squared) * squared * heat;
}

float towardsSunset(vec3 direction) {
  vec2 sunset = normalize(-world.sunlight.xz);
  return pow(max(dot(normalize(direction.xz + 1e-5), sunset), 0.0), 5.0);
}

vec3 dusk(vec3 direction) {
  float height = max(direction.y, 0.0);
  float sunset = towardsSunset(direction);
  vec3 high = mix(vec3(0.004, 0.01, 0.034), vec3(0.025, 0.055, 0.11), fade(0.0, 0.45, height));
  vec3 low = mix(vec3(0.1, 0.05, 0.07), vec3(1.5, 0.42, 0.06), sunset);
  return high + low * exp(-height * 11.0) + vec3(0.03, 0.06, 0.07) * sunset * exp(-height * 3.5);
}

vec4 throughHaze(vec3 light) {
  vec3 ray = position - world.eye;
  float range = length(ray);
  float thickness = range * (0.0007 + 0.003 * exp(-max(position.y, 0.0) * 0.06));
  vec3 haze = 0.33 * dusk(normalize(vec3(ray.x, 0.1 * range, ray.z)));
  float glow = exp(-max(fromBank(position.xz), 0.0) * 0.16 - max(position.y, 0.0) * 0.2);
  return vec4(mix(haze + 0.16 * glow * LAVA_LIGHT, light, exp(-thickness)), 1);
}

float inSun(vec3 normal) {
  vec3 place = (world.fromSun * vec4(position + 0.1 * normal, 1)).xyz;
  place = place * vec3(0.5, 0.5, 1) + vec3(0.5, 0.5, -0.0005);
  float sum = 0.0;
  for (int tap = 0; tap < 4; tap++) {
    sum += texture(shadowMap, place + vec3(vec2(tap & 1, tap >> 1) - 0.5, 0) / 2048.0);
  }
  return sum / 4.0;
}

float reflectance(vec3 normal, vec3 towardsLight, float albedo) {
  vec3 halfway = normalize(towardsLight + normalize(world.eye - position));
  float shine = pow(max(dot(normal, halfway), 0.0), 20.0);
  return max(dot(normal, towardsLight), 0.0) * albedo * (1.0 + 2.5 * shine);
}

// The river shines as a few lamps along its nearest stretch.
float riverLight(vec3 normal, float albedo) {
  float sum = 0.0;
  for (int lamp = -1; lamp <= 1; lamp++) {
    float z = position.z + 4.0 * float(lamp) - 0.5;
    vec3 offset = vec3(riverCentre(z), 0.7, z) - position;
    sum += reflectance(normal, normalize(offset), albedo) * 22.0 / (4.0 + dot(offset, offset));
  }
  return sum / (1.0 + 0.035 * square(max(fromBank(position.xz), 0.0)));
}

vec3 litRock(vec3 normal, float albedo, float sunshine, float openness) {
  vec3 sun = vec3(1.3, 0.75, 0.5) * sunshine * reflectance(normal, -world.sunlight, albedo);
  vec3 sky = vec3(0.13, 0.22, 0.42) * albedo * openness * (0.55 + 0.45 * normal.y);
  return sun + sky + LAVA_LIGHT * riverLight(normal, albedo);
}

// Tilts a normal by the slope that a height has across the screen.
vec3 bumped(vec3 normal, float height) {
  vec3 acrossY = cross(dFdy(position), normal);
  vec3 acrossX = cross(normal, dFdx(position));
  float area = dot(dFdx(position), acrossY);
  vec3 slope = sign(area) * (dFdx(height) * acrossY + dFdy(height) * acrossX);
  return normalize(abs(area) * normal - slope);
}

vec3 faceNormal() { return normalize(cross(dFdx(position), dFdy(position))); }

// Rock glows where it stands in the lava.
vec3 scorch(float unevenness) {
  float nearness = exp(-max(position.y, 0.0) * (9.0 - 8.0 * unevenness));
  return incandescence(0.62 * nearness);
}
