#version 450
#include "lighting.glsl"
layout(location = 1) in vec3 slopeNormal;

void main() {
  vec2 offset = position.xz - CRATER.xz;
  float radius = length(offset);
  float grain = texture(patterns, position.xz * 0.012).r;

  // Streams run down the floors of the gullies, and cool as they go.
  float gully = aboveGully(position.xz);
  float reach = 25.0 + 150.0 * exp(-square(offset.x / radius + 0.1) * 3.0);
  float warmth = exp(-radius / reach);
  float stream = fade(0.0, 0.04 * warmth, gully) * (0.45 + 0.65 * warmth) * (0.5 + grain);
  float heat = max(stream * smoothstep(0.15, 0.35, warmth), fade(10.0, 21.0, radius));

  vec3 light = litRock(bumped(normalize(slopeNormal), 1.5 * grain), 0.05 + 0.08 * grain, 0.6, 1.0);
  light += LAVA_LIGHT * 0.12 * warmth * warmth * fade(0.0, 0.14, gully);
  color = throughHaze(light + incandescence(heat));
}
