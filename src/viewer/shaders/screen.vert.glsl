#version 450
layout(location = 0) out vec2 vClip;

void main() {
  vClip = vec2(gl_VertexIndex & 1, gl_VertexIndex >> 1) * 4.0 - 1.0;
  gl_Position = vec4(vClip, 0, 1);
}
