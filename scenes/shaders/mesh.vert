#version 450
layout(push_constant) uniform Push { mat4 viewProjection; mat4 model; };
layout(location = 0) in vec3 position;
layout(location = 1) in vec3 normal;
layout(location = 2) in vec2 uv;
layout(location = 0) out vec3 vPosition;
layout(location = 1) out vec3 vNormal;
layout(location = 2) out vec2 vUv;

void main() {
  vec4 world = model * vec4(position, 1);
  vPosition = world.xyz;
  vNormal = mat3(model) * normal;
  vUv = uv;
  gl_Position = viewProjection * world;
}
