#version 460
#extension GL_EXT_mesh_shader : require
#include "valley.glsl"
layout(location = 0) in vec3 vPosition;
layout(location = 1) perprimitiveEXT in vec3 vLight;
layout(location = 0) out vec4 outColor;

void main() {
  vec3 ray = vPosition - eye;
  float haze = 1.0 - exp(-dot(ray, ray) / 60000.0);
  outColor = vec4(toneMap(mix(vLight, skyColor(normalize(ray)), haze)), 1);
}
