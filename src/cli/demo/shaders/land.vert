#version 450
#include "surface-out.glsl"
layout(location = 1) out vec3 slopeNormal;

float heightAt(vec2 place) {
  float radius = distance(place, CRATER.xz);
  float ribs = 34.0 * aboveGully(place) * exp(-radius / 80.0) * smoothstep(8.0, 40.0, radius);
  float cone = (CRATER.y + 17.0) * exp(-radius / 66.0) + ribs;
  float rim = CRATER.y + 9.0 * (cloudsAt(place * 0.006, 1.0) - 0.5) - 0.5 * max(14.0 - radius, 0.0);
  float ridges = 0.28 - length(vec2(cloudsAt(place * 0.0011 + 0.3, 1.0) - 0.5, 0.05));
  float hills = 125.0 * ridges * smoothstep(110.0, 480.0, place.y) * smoothstep(40.0, 190.0, radius);
  float valley = smoothstep(0.0, 14.0, fromBank(place));
  float rubble = 3.5 * cloudsAt(place * 0.006, 0.0) * valley - 1.4;
  return min(cone, rim) * smoothstep(100.0, 220.0, place.y) + hills + rubble;
}

void main() {
  float height = heightAt(shape.xz);
  vec2 ahead = vec2(heightAt(shape.xz + vec2(1, 0)), heightAt(shape.xz + vec2(0, 1)));
  slopeNormal = vec3(height - ahead.x, 1, height - ahead.y);
  emit(vec3(shape.x, height, shape.z));
}
