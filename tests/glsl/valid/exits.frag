#version 450
#extension GL_EXT_demote_to_helper_invocation : require
#extension GL_EXT_terminate_invocation : require
#extension GL_EXT_shader_16bit_storage : require
layout(location = 0) in vec4 color;
layout(location = 0, index = 1) out vec4 result;
layout(depth_greater) out float gl_FragDepth;
layout(binding = 0) uniform Narrow { f16vec2 pair; };
layout(binding = 1, rgba8) writeonly uniform image2D first;
layout(binding = 2, r16f) writeonly uniform image2D second;

void mark(writeonly image2D image) { imageStore(image, ivec2(0), color); }

float pick(int n) {
  do {
    switch (n) {
      case 0: discard;
      default: return 1.0;
      case 1: terminateInvocation;
    }
  } while (true);
}

void main() {
  mark(first);
  mark(second);
  for (;;) {
    if (color.a < 0.5) demote;
    if (helperInvocationEXT()) break; else return;
    result = vec4(0);
  }
  result.zx = interpolateAtSample(color.yw, 1) * vec2(pair);
  gl_FragDepth = pick(int(color.r));
}
