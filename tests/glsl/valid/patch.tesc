#version 320 es
layout(vertices = 4) out;
layout(location = 0) in Corner { mediump vec3 normal; } corners[];
layout(location = 0) out vec3 normal[];
layout(location = 1) patch out Patch { float area; };

void main() {
  gl_out[gl_InvocationID].gl_Position = gl_in[gl_InvocationID].gl_Position;
  normal[gl_InvocationID] = corners[gl_InvocationID].normal;
  barrier();
  area = length(normal[0]);
  gl_TessLevelOuter = float[](1.0, 2.0, area, float(gl_PatchVerticesIn));
}
