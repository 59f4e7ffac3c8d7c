#version 450
// One triangle that covers the viewport. Draw 3 vertices, with no buffer.
layout(location = 0) out vec2 vUv;

void main() {
  vUv = vec2(gl_VertexIndex & 2, gl_VertexIndex << 1 & 2);
  gl_Position = vec4(2.0 * vUv - 1.0, 1, 1);
}
