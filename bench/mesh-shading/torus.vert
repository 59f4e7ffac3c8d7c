#version 450
layout(push_constant) uniform Push { mat4 viewProjection; };
layout(location = 0) in vec3 position;
layout(location = 1) in vec3 normal;
layout(location = 0) out vec3 vPosition;
layout(location = 1) out vec3 vNormal;

void main() {
  vPosition = position;
  vNormal = normal;
  gl_Position = viewProjection * vec4(position, 1);
}
