#version 450
// A four-vertex strip that covers most of the picture. `place` runs from 0, the nearest layer, to 1.
layout(push_constant) uniform Push { float place; };
layout(location = 0) out vec3 vPosition;
layout(location = 1) out vec3 vNormal;
void main() {
  vec2 corner = vec2(gl_VertexIndex & 1, gl_VertexIndex >> 1) * 2.0 - 1.0;
  float c = cos(1.5 * place), s = sin(1.5 * place);
  vec2 p = mat2(c, s, -s, c) * corner * (0.7 + 0.4 * place);
  vPosition = vec3(4.0 * p, 12.0 * place - 8.0);
  vNormal = vec3(0.8 * corner, 1);
  gl_Position = vec4(p, 0.1 + 0.8 * place + 0.005 * corner.x, 1);
}
