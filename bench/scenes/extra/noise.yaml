# Bound by integers and look-ups: value noise from a hash, warped by gradient noise from a constant table.
params: { width: 1920, height: 1080 }
images:
  color: { extent: [width, height] }
shaders:
  vs: { file: ../shaders/fullscreen.vert }
  fs:
    stage: fragment
    glsl: |
      #version 450
      layout(location = 0) in vec2 vUv;
      layout(location = 0) out vec4 outColor;
      const int SHUFFLED[32] = int[](
        19, 4, 27, 10, 1, 22, 13, 30, 7, 16, 25, 2, 11, 28, 20, 5, 14, 31, 8, 23, 0, 17, 26, 9, 3, 29, 12, 21, 6, 18, 24, 15);
      const vec2 SLOPES[8] = vec2[](
        vec2(1, 0), vec2(-1, 0), vec2(0, 1), vec2(0, -1), vec2(0.7, 0.7), vec2(-0.7, 0.7), vec2(0.7, -0.7), vec2(-0.7, -0.7));
      float hashed(ivec2 cell, vec2 from) {
        uint n = uint(cell.x) * 0x9e3779b1u ^ uint(cell.y) * 0x85ebca77u;
        n = (n ^ n >> 15) * 0x2c1b3c6du;
        n = (n ^ n >> 12) * 0x297a2d39u;
        return float(n >> 8) / 16777216.0 - 0.5;
      }
      float sloped(ivec2 cell, vec2 from) { return dot(SLOPES[SHUFFLED[(SHUFFLED[cell.x & 31] + cell.y) & 31] & 7], from); }
      #define OCTAVES(name, corner) float name(vec2 p) { \
        float sum = 0; \
        for (float weight = 0.5; weight > 0.03; weight /= 2, p *= 2) { \
          ivec2 c = ivec2(floor(p)); \
          vec2 f = fract(p), s = f * f * (3 - 2 * f); \
          sum += weight * mix(mix(corner(c, f), corner(c + ivec2(1, 0), f - vec2(1, 0)), s.x), \
                              mix(corner(c + ivec2(0, 1), f - vec2(0, 1)), corner(c + 1, f - 1), s.x), s.y); \
        } \
        return sum; \
      }
      OCTAVES(valueNoise, hashed)
      OCTAVES(gradientNoise, sloped)
      void main() {
        float warp = gradientNoise(6 * vUv), height = valueNoise(8 * vUv + 3 * warp);
        outColor = vec4(0.5 + height * vec3(1.2, 1, 0.6) + warp * vec3(-0.4, 0, 0.6), 1);
      }
pipelines:
  noise: { vertex: vs, fragment: fs }
commands:
  - beginRendering: { colorAttachments: [{ image: color, loadOp: dont_care }] }
  - bindPipeline: noise
  - draw: 3
  - endRendering
outputs:
  noise.png: color
