#version 450
#include "lighting.glsl"

vec3 stars(vec3 direction) {
  vec2 place = direction.xy * 110.0;
  vec4 star = random(ivec2(floor(place)));
  float disc = fade(0.0, 0.16, distance(fract(place), 0.2 + 0.6 * star.xy));
  return vec3(0.7, 0.8, 1) * disc * 0.6 * pow(star.z, 40.0) * smoothstep(0.12, 0.35, direction.y);
}

vec3 behindClouds(vec3 light, vec3 direction) {
  vec2 uv = direction.xz / (max(direction.y, 0.0) + 0.09) * vec2(0.09, 0.13) + vec2(0.2, 0.1);
  float density = texture(patterns, uv).r;
  float sunward = density - texture(patterns, uv - 0.008 * world.sunlight.xz).r;
  float lit = clamp(0.35 + 9.0 * sunward, 0.0, 1.0) * exp(-direction.y * 4.0);
  vec3 tint = mix(vec3(0.1, 0.04, 0.06), vec3(1.1, 0.26, 0.09), towardsSunset(direction));
  vec3 cloud = vec3(0.014, 0.016, 0.034) + lit * tint;
  return mix(light, cloud, 0.85 * smoothstep(0.5, 0.68, density));
}

// The plume is painted on the upright plane through the crater, which lights it from below.
vec3 behindPlume(vec3 light, vec3 direction) {
  float range = (CRATER.z - world.eye.z) / max(direction.z, 0.01);
  vec2 place = (world.eye + direction * range - CRATER).xy;
  float height = max(place.y + 4.0, 0.0);
  vec2 uv = place * 0.0042 + vec2(0.1, 0.6);
  float billows = texture(patterns, uv).r;
  float underside = texture(patterns, uv + 0.011 * normalize(place + 0.1)).r - billows;

  float width = 11.0 + 0.42 * height + 0.004 * square(height);
  float fromAxis = abs(place.x - 0.009 * square(height)) / width;
  float density = fade(0.75, 1.05, fromAxis - 2.2 * (billows - 0.5)) * step(0.01, height);
  float glow = exp(-length(place) / 24.0);
  vec3 smoke = vec3(0.011, 0.011, 0.018) * (0.4 + 1.4 * billows);
  smoke += LAVA_LIGHT * (2.2 * glow + 0.03) * clamp(0.3 + 8.0 * underside, 0.05, 1.2);
  return mix(light + LAVA_LIGHT * 0.16 * glow, smoke, density) + incandescence(1.3 * glow * glow);
}

void main() {
  vec3 direction = normalize(position - world.eye);
  vec3 light = behindClouds(dusk(direction) + stars(direction), direction);
  color = vec4(behindPlume(light, direction), 1);
}
