#version 460
#include "surface.glsl"
hitAttributeEXT vec3 normal;

void main() {
  shade(normalize(normal));
}
