// What the example scenes share. Colours are in linear light.

// Squeezes any brightness into 0 to 1, with a gentle shoulder.
vec3 toneMap(vec3 light) {
  return 1.0 - exp(-light * (0.75 + 0.45 * min(light, 1.0)));
}

// Schlick's approximation: how much of the light a surface mirrors, given how much it does head on.
vec3 fresnel(vec3 headOn, float cosine) {
  float x = 1.0 - clamp(cosine, 0.0, 1.0);
  return mix(headOn, vec3(1), x * x * x * x * x);
}

// A highlight that keeps its energy as it narrows.
float highlight(vec3 normal, vec3 toEye, vec3 toLight, float sharpness) {
  return (sharpness + 8.0) / 8.0 * pow(max(dot(normal, normalize(toEye + toLight)), 0.0), sharpness);
}

// A number from 0 to 1 that looks random.
float random(uint seed) {
  seed = (seed ^ seed >> 16) * 0x45d9f3bu + 0x9e3779b9u;
  seed = (seed ^ seed >> 15) * 0x2c1b3c6du;
  seed = (seed ^ seed >> 13) * 0x45d9f3bu;
  return float(seed >> 8) / 16777216.0;
}

// How much of a light reaches a point, from taps that spiral out to a radius in the shadow map.
float sunlight(sampler2DShadow shadow, vec4 inLight, float radius, int taps) {
  vec3 centre = vec3(0.5 * inLight.xy + 0.5, min(inLight.z, 1.0));
  float sum = 0.0;
  for (int i = 0; i < taps; i++) {
    vec2 offset = sqrt((float(i) + 0.5) / float(taps)) * vec2(cos(2.4 * float(i)), sin(2.4 * float(i)));
    sum += texture(shadow, centre + vec3(radius * offset, 0));
  }
  return sum / float(taps);
}
