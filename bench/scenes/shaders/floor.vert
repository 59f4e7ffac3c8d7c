#version 450
// A four-vertex strip under the meshes, with the outputs of mesh.vert.
layout(push_constant) uniform Push { mat4 viewProjection; };
layout(location = 0) out vec3 vPosition;
layout(location = 1) out vec3 vNormal;
layout(location = 2) out vec2 vUv;
void main() {
  vUv = vec2(gl_VertexIndex >> 1, gl_VertexIndex & 1) * 10.0;
  vPosition = vec3(8.0 * vUv.x - 40.0, -1, 8.0 * vUv.y - 40.0);
  vNormal = vec3(0, 1, 0);
  gl_Position = viewProjection * vec4(vPosition, 1);
}
