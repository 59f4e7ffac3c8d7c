#version 460
#extension GL_EXT_ray_query : require
#include "depth.glsl"
layout(location = 0) out float depth;

void main() {
  vec2 corner = vec2(gl_VertexIndex & 1, gl_VertexIndex >> 1) * 2;
  depth = depthAt(8 * corner);
  gl_Position = vec4(2 * corner - 1, 0, 1);
}
