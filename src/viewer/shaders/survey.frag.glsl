#version 450
#include "studio.glsl"
#include "part.glsl"
#include "material.glsl"

layout(location = 0) out vec4 outNormal;
layout(location = 1) out float outDepth;

void main() {
  vec3 normal = seenNormal(normalize(studio.eye - vPosition));
  outNormal = vec4(0.5 + 0.5 * (mat3(studio.turn) * normal), 1);
  outDepth = 0.5 - 0.5 * (mat3(studio.turn) * vPosition).z;
  if (CUTOUT && vColor.a * texture(baseTexture, vUv).a < part.alphaCutoff || isOutsideDot()) discard;
}
