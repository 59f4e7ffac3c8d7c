#version 460
#include "calls.glsl"
layout(location = 0) rayPayloadInEXT Trail trail;

// Adds its distance after the rays that it sends on have returned, so it shows that their calls left its own alone.
void main() {
  int depth = trail.depth;
  for (int i = 0; i < fanOut && depth < bounces; i++) {
    trail.depth = depth + 1;
    TRACE(gl_WorldRayOriginEXT.z + gl_HitTEXT);
  }
  trail.sum += number * uint(gl_WorldRayOriginEXT.z + gl_HitTEXT);
}
