#version 460
#include "path.glsl"
layout(location = 0) rayPayloadInEXT Path path;

void main() {
  vec3 ray = gl_WorldRayDirectionEXT;
  vec3 sky = mix(vec3(0.02, 0.025, 0.05), vec3(0.36, 0.24, 0.2), smoothstep(0.2, 0.9, ray.y));
  path.light = sky + vec3(4, 2.9, 1.8) * smoothstep(0.86, 1, dot(ray, toSun));
}
