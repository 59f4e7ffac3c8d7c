#version 460
#include "calls.glsl"
layout(location = 0) rayPayloadInEXT Trail trail;

void main() {
  trail.sum += number + uint(gl_RayTmaxEXT);
}
