#version 450
#extension GL_ARB_shader_viewport_layer_array : require
// Places a block once for each face of the lamp's shadow map, with SHADOW, or else once for each camera.
#include "lighting.glsl"
layout(binding = 0) uniform Room { mat4 cameras[2]; vec3 lamp; };
layout(location = 0) in vec3 position;
layout(location = 1) in vec3 normal;
layout(location = 0) out vec3 vFromLamp;
layout(location = 1) out vec3 vNormal;
layout(location = 2) flat out vec3 vPaint;

// Block 0 is the floor, and the rest stand on a spiral.
vec3 place(int block) {
  float angle = 2.4 * float(block), radius = 0.6 + 0.72 * sqrt(float(block)), tall = 0.25 + 0.5 * random(uint(block));
  mat3 turn = mat3(cos(angle), 0, sin(angle), 0, 1, 0, -sin(angle), 0, cos(angle));
  vNormal = turn * normal;
  vPaint = block == 0 ? vec3(0.5) : 0.5 + 0.3 * cos(0.9 * float(block) + vec3(0, 1.2, 2.4));
  return block == 0 ? (position - vec3(0, 1, 0)) * vec3(40, 1, 40) : turn * (position * vec3(0.13, tall, 0.13) + vec3(radius, tall, 0));
}

void main() {
#ifdef SHADOW
  vec3 p = place(gl_InstanceIndex / 6) - lamp;
  // As a cube is sampled: right, down and ahead, for each face.
  vec3 seen[] = {
    vec3(-p.z, -p.y, p.x), vec3(p.z, -p.y, -p.x), vec3(p.x, p.z, p.y),
    vec3(p.x, -p.z, -p.y), vec3(p.x, -p.y, p.z), vec3(-p.x, -p.y, -p.z)
  };
  vec3 inFace = seen[gl_InstanceIndex % 6];
  gl_Layer = gl_InstanceIndex % 6;
  gl_Position = vec4(inFace.xy, inFace.z - 0.1, inFace.z);
#else
  vec3 world = place(gl_InstanceIndex / 2);
  vFromLamp = world - lamp;
  gl_ViewportIndex = gl_InstanceIndex % 2;
  gl_Position = cameras[gl_InstanceIndex % 2] * vec4(world, 1);
#endif
}
