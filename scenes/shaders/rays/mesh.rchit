#version 460
#include "surface.glsl"
// The instance's custom index says which mesh it is.
layout(binding = 2) readonly buffer Normals { float normals[]; } meshes[2];
layout(binding = 3) readonly buffer Indices { uint indices[]; } triangles[2];
hitAttributeEXT vec2 barycentrics;

vec3 normalAt(int corner) {
  uint mesh = gl_InstanceCustomIndexEXT, first = 3 * triangles[mesh].indices[3 * gl_PrimitiveID + corner];
  return vec3(meshes[mesh].normals[first], meshes[mesh].normals[first + 1], meshes[mesh].normals[first + 2]);
}

void main() {
  vec3 weights = vec3(1 - barycentrics.x - barycentrics.y, barycentrics);
  vec3 normal = mat3(normalAt(0), normalAt(1), normalAt(2)) * weights;
  shade(normalize(normal * mat3(gl_WorldToObjectEXT)));
}
