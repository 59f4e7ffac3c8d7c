#version 450
layout(lines, invocations = 2) in;
layout(points, max_vertices = 2) out;
out gl_PerVertex { layout(xfb_offset = 0) vec4 gl_Position; float gl_ClipDistance[2]; };
layout(stream = 1, xfb_buffer = 1, xfb_offset = 8, location = 0) out Extra { float a; layout(location = 4) dvec2 b; } extra;

void main() {
  for (int i = 0; i < gl_in.length(); i++) {
    precise vec4 position = gl_in[i].gl_Position * 0.5 + 0.5;
    gl_Position = position;
    gl_ClipDistance[1] = extra.a = position.z;
    gl_Layer = gl_InvocationID;
    EmitStreamVertex(1);
  }
}
