#version 450
#include "studio.glsl"
#include "lights.glsl"

layout(location = 0) in vec2 vClip;
layout(location = 0) out float outShadow;

// How much of the sky the model hides from the floor, up to 1.5 from its middle.
void main() {
  vec3 position = vec3(1.5 * vClip.x, studio.floorLevel - 0.01, 1.5 * vClip.y);
  vec2 sum = vec2(0);
  vec2 heading = vec2(1, 0);
  for (int i = 0; i < studio.skyLights / 2; i++) {
    float height = towards(views[2 + i]).y;
    vec3 place = seenBy(views[2 + i], position);
    for (int tap = 0; tap < 4 * studio.shadowTaps; tap++) {
      vec4 near = vec4(place.xy + 0.055 * spiral(tap, heading), i, min(place.z, 1.0));
      sum += height * height * vec2(1.0 - textureGrad(skyShadows, near, vec2(0), vec2(0)), 1);
    }
  }
  outShadow = sum.x / sum.y * (1.0 - smoothstep(0.45, 1.0, length(vClip)));
}
