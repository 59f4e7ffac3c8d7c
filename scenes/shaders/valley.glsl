// The land of mesh-shading.yaml, which its task, mesh and fragment shaders share.
#include "lighting.glsl"
layout(push_constant) uniform View { mat4 camera; vec3 eye; vec3 toSun; };

const float PATCH = 8.0; // The side of a patch, which is 8 × 8 cells.
const uint PATCHES = 32u; // Along each side of the land.

// The corners of the patches that a task workgroup found to be in view.
struct Payload { vec2 corners[PATCHES]; };

float randomAt(vec2 cell) {
  return random(uint(int(cell.x) * 7919 + int(cell.y) * 104729));
}

float noise(vec2 place) {
  vec2 cell = floor(place), t = smoothstep(0.0, 1.0, place - cell);
  return mix(mix(randomAt(cell), randomAt(cell + vec2(1, 0)), t.x),
             mix(randomAt(cell + vec2(0, 1)), randomAt(cell + 1.0), t.x), t.y);
}

// Ridges on both sides of a winding lake, whose level is 0.
float heightAt(vec2 place) {
  float fromLake = abs(place.x - 9.0 * sin(0.045 * place.y + 0.6)) + max(-place.y - 105.0, 0.0);
  float ridges = 1.0 - abs(2.0 * noise(place / 26.0 + 7.0) - 1.0);
  float rough = noise(place / 9.0) + 0.4 * noise(place / 3.5);
  return smoothstep(2.0, 58.0, fromLake) * (8.0 + 24.0 * ridges * ridges + 5.0 * rough) + 2.6 * rough - 2.7;
}

vec3 skyColor(vec3 ray) {
  vec3 dome = mix(vec3(1.5, 0.86, 0.55), vec3(0.13, 0.27, 0.62), smoothstep(-0.12, 0.3, ray.y));
  return dome + vec3(1.6, 0.8, 0.3) * pow(max(dot(ray, toSun), 0.0), 6.0);
}
