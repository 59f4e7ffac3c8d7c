layout(binding = 2) uniform sampler2DArrayShadow skyShadows;

vec3 towards(mat4 light) {
  return -2.0 * vec3(light[0].z, light[1].z, light[2].z);
}

vec3 seenBy(mat4 light, vec3 position) {
  vec3 clip = (light * vec4(position, 1)).xyz;
  return vec3(0.5 * clip.xy + 0.5, clip.z);
}

// Steps to the next of the places that spiral out to a radius of 1 in shadowTaps steps, each a golden angle after the last.
vec2 spiral(int tap, inout vec2 heading) {
  heading = mat2(-0.737369, 0.67549, -0.67549, -0.737369) * heading;
  return sqrt((float(tap) + 0.5) / float(studio.shadowTaps)) * heading;
}
