// Loops take their counts from this block: unrolled, they would take longer to compile than to run.
layout(binding = 0) uniform Studio {
  mat4 pose;
  mat4 fromClip;
  mat4 turn;
  vec4 background;
  vec3 eye;
  float floorLevel;
  float floorShadow;
  float exposure;
  float pointSize;
  int skyLights;
  int shadowTaps;
} studio;
// The camera, the key light, and each light of the sky.
layout(binding = 1) uniform Views { mat4 views[66]; };
