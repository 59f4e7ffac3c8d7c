# Bound by arithmetic: a ray-marched distance field with divergent loops.
params: { width: 1920, height: 1080 }
images:
  color: { extent: [width, height] }
shaders:
  vs: { file: shaders/fullscreen.vert }
  fs:
    stage: fragment
    glsl: |
      #version 450
      layout(push_constant) uniform Push { float aspect; };
      layout(location = 0) in vec2 vUv;
      layout(location = 0) out vec4 outColor;
      float field(vec3 p) {
        vec3 q = vec3(mod(p.x, 3.0) - 1.5, p.y, mod(p.z, 3.0) - 1.5);
        float ball = length(q) - 0.6, ring = length(vec2(length(q.xz) - 1.0, q.y + 0.3)) - 0.15;
        return min(p.y + 0.7, min(ball, ring));
      }
      void main() {
        vec2 s = (vUv * 2.0 - 1.0) * vec2(aspect, -1);
        vec3 origin = vec3(0.4, 2.5, 0), ray = normalize(vec3(s.x, s.y - 1.1, -1.6));
        float t = 0.0;
        for (int i = 0; i < 48; i++) {
          float d = field(origin + t * ray);
          if (d < 0.002 || t > 30.0) break;
          t += d;
        }
        vec3 p = origin + t * ray;
        vec2 e = vec2(0.01, 0);
        vec3 n = normalize(vec3(field(p + e.xyy), field(p + e.yxy), field(p + e.yyx)) - field(p));
        vec3 base = 0.6 + 0.4 * cos(0.4 * p.x + p.y + vec3(0, 2, 4));
        vec3 lit = base * (0.2 + 0.8 * max(dot(n, normalize(vec3(1, 2, 1))), 0.0));
        outColor = vec4(pow(mix(vec3(0.6, 0.7, 0.8), lit, exp(-0.01 * t * t)), vec3(0.4545)), 1);
      }
pipelines:
  march: { vertex: vs, fragment: fs }
commands:
  - beginRendering:
      colorAttachments: [{ image: color, loadOp: dont_care }]
  - bindPipeline: march
  - pushConstants: { values: { aspect: width / height } }
  - draw: 3
  - endRendering
outputs:
  shader.png: color
