# Bound by half floats: a twelve-tap disc blur between two float targets, then tone mapping.
params: { width: 1920, height: 1080 }
images:
  source: { file: generated/bricks.png, format: r8g8b8a8_srgb }
  sharp: { format: r16g16b16a16_sfloat, extent: [width, height] }
  soft: { format: r16g16b16a16_sfloat, extent: [width, height] }
  color: { format: r8g8b8a8_srgb, extent: [width, height] }
samplers:
  linear: { magFilter: linear, minFilter: linear, addressModeU: clamp_to_edge, addressModeV: clamp_to_edge }
shaders:
  vs: { file: shaders/fullscreen.vert }
  brighten:
    stage: fragment
    glsl: |
      #version 450
      layout(binding = 0) uniform sampler2D image;
      layout(location = 0) in vec2 vUv;
      layout(location = 0) out vec4 outColor;
      void main() { outColor = vec4(6 * vUv.x * texture(image, vUv).rgb, abs(vUv.y - 0.5)); }
  blur:
    stage: fragment
    glsl: |
      #version 450
      layout(binding = 0) uniform sampler2D image;
      layout(location = 0) in vec2 vUv;
      layout(location = 0) out vec4 outColor;
      void main() {
        vec2 radius = 30 * texture(image, vUv).a / textureSize(image, 0);
        vec4 sum = vec4(0);
        for (int i = 0; i < 12; i++) sum += texture(image, vUv + radius * sqrt((i + 0.5) / 12) * vec2(cos(2.4 * i), sin(2.4 * i)));
        outColor = sum / 12;
      }
  tone:
    stage: fragment
    glsl: |
      #version 450
      layout(binding = 0) uniform sampler2D image;
      layout(location = 0) in vec2 vUv;
      layout(location = 0) out vec4 outColor;
      void main() { vec3 c = texture(image, vUv).rgb; outColor = vec4(c * (2.5 * c + 0.03) / (c * (2.4 * c + 0.6) + 0.14), 1); }
pipelines:
  brighten: { vertex: vs, fragment: brighten }
  blur: { vertex: vs, fragment: blur }
  tone: { vertex: vs, fragment: tone }
commands:
  - beginRendering: { colorAttachments: [{ image: sharp, loadOp: dont_care }] }
  - bindPipeline: brighten
  - pushDescriptorSet: { writes: { 0: { image: source, sampler: linear } } }
  - draw: 3
  - endRendering
  - beginRendering: { colorAttachments: [{ image: soft, loadOp: dont_care }] }
  - bindPipeline: blur
  - pushDescriptorSet: { writes: { 0: { image: sharp, sampler: linear } } }
  - draw: 3
  - endRendering
  - beginRendering: { colorAttachments: [{ image: color, loadOp: dont_care }] }
  - bindPipeline: tone
  - pushDescriptorSet: { writes: { 0: { image: soft, sampler: linear } } }
  - draw: 3
  - endRendering
outputs:
  post.png: color
