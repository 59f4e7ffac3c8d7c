#version 450
#include "studio.glsl"
layout(binding = 4) uniform sampler2D floorShadows;
layout(binding = 5) uniform sampler2D layer;
layout(location = 0) in vec2 vClip;
layout(location = 0) out vec4 outColor;

#include "to-linear.glsl"

float shadowBehind() {
  vec4 far = studio.fromClip * vec4(vClip, 1, 1);
  vec3 ray = normalize(far.xyz / far.w - studio.eye);
  float above = studio.eye.y - studio.floorLevel;
  if (above <= 0.0 || ray.y > -1e-3) return 0.0;
  vec2 place = studio.eye.xz - ray.xz * above / ray.y;
  vec2 margin = 1.0 - smoothstep(0.8, 0.98, abs(vClip));
  return clamp(studio.floorShadow * margin.x * margin.y * textureLod(floorShadows, place / 3.0 + 0.5, 0.0).r, 0.0, 1.0);
}

// Lays the model over its shadow and the background, all premultiplied, and then makes the alpha straight.
void main() {
  vec4 background = vec4(toLinear(studio.background.rgb), 1) * studio.background.a;
  vec4 model = texelFetch(layer, ivec2(gl_FragCoord.xy), 0);
  vec4 sum = model + (1.0 - model.a) * mix(background, vec4(0, 0, 0, 1), shadowBehind());
  outColor = vec4(sum.rgb / max(sum.a, 1e-6), sum.a);
}
