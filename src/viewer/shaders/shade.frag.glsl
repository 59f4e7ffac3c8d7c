#version 450
#include "studio.glsl"
#include "part.glsl"
#include "material.glsl"

#include "lights.glsl"

layout(constant_id = 3) const bool BLENDED = false;
layout(binding = 3) uniform sampler2DShadow keyShadow;
layout(location = 0) out vec4 outColor;

// How much of the sky above a surface is not hidden by the model.
float openSky(vec3 normal) {
  vec3 lifted = vPosition + 0.03 * normal;
  vec2 sum = vec2(0);
  for (int i = 0; i < studio.skyLights; i++) {
    float cosine = dot(normal, towards(views[2 + i]));
    if (cosine <= 0.0) continue;
    vec3 place = seenBy(views[2 + i], lifted);
    sum += cosine * vec2(textureGrad(skyShadows, vec4(place.xy, i, place.z - 0.004), vec2(0), vec2(0)), 1);
  }
  return sum.x / max(sum.y, 1e-6);
}

float keyLight(vec3 normal) {
  vec3 place = seenBy(views[1], vPosition + 0.016 * normal);
  float sum = 0.0;
  vec2 heading = vec2(1, 0);
  for (int tap = 0; tap < studio.shadowTaps; tap++) {
    sum += textureLod(keyShadow, place + vec3(0.008 * spiral(tap, heading), -0.003), 0.0);
  }
  return sum / float(studio.shadowTaps);
}

// Leaves colours as they are up to 0.75, and eases what is brighter towards white.
vec3 toneMap(vec3 light) {
  float peak = max(max(light.r, light.g), max(light.b, 0.75));
  float eased = 1.0 - 0.0625 / (peak - 0.5);
  return mix(vec3(eased), light * eased / peak, 1.0 / (1.0 + 0.15 * (peak - eased)));
}

vec3 lit(vec3 albedo) {
  vec3 toEye = normalize(studio.eye - vPosition);
  vec3 normal = seenNormal(toEye);
  vec3 toKey = towards(views[1]);
  vec3 inView = mat3(studio.turn) * normal;
  float open = openSky(normal);
  float key = max(dot(normal, toKey), 0.0) * (CORNERS == 3 ? keyLight(normal) : open);
  float fill = max(dot(inView, vec3(0.8, -0.1, 0.59)), 0.0);
  vec3 sky = mix(vec3(0.17, 0.16, 0.15), vec3(0.42, 0.44, 0.48), 0.5 + 0.5 * normal.y) + 0.17 * fill;
  vec3 diffuse = sky * mix(0.12, 1.0, open * sqrt(open)) + key * vec3(0.86, 0.82, 0.75);

  float highlight = 0.16 * key * pow(max(dot(normal, normalize(toEye + toKey)), 0.0), 48.0);
  float sheen = 0.006 + 0.16 * pow(1.0 - clamp(dot(normal, toEye), 0.0, 1.0), 4.0);
  return toneMap(studio.exposure * (albedo * diffuse + highlight + sheen * open));
}

void main() {
  vec4 base = vColor * texture(baseTexture, vUv);
  vec3 color = part.unlit != 0 ? base.rgb : lit(base.rgb);
  // The alpha of a cutout becomes coverage, which rises from none to all within one pixel of its edge.
  if (CUTOUT) outColor = vec4(color, 1.0 + (base.a - part.alphaCutoff) / max(fwidth(base.a), 1e-6));
  else outColor = vec4(color, 1) * (BLENDED ? base.a : 1.0);
  if (isOutsideDot()) discard;
}
