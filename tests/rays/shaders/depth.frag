#version 460
#extension GL_EXT_ray_query : require
#include "depth.glsl"
layout(location = 0) in float depth;
layout(location = 0) out vec2 depths;

void main() {
  depths = vec2(depth, int(gl_FragCoord.x + gl_FragCoord.y) % 3 == 0 ? -1 : depthAt(gl_FragCoord.xy));
}
