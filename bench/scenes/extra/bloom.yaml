# Half-float post-processing: glowing discs add up in a wide-range target, then separable blurs and tone mapping.
params: { width: 1920, height: 1080, blurs: 2 }
buffers:
  points: { file: ../generated/points.bin }
images:
  color: { extent: [width, height] }
  scene: { format: r16g16b16a16_sfloat, extent: [width, height] }
  ping: { format: r16g16b16a16_sfloat, extent: [width, height] }
  pong: { format: r16g16b16a16_sfloat, extent: [width, height] }
samplers:
  linear: { magFilter: linear, minFilter: linear, addressModeU: clamp_to_edge, addressModeV: clamp_to_edge }
descriptorSets:
  scene: { 0: { image: scene, sampler: linear } }
  ping: { 0: { image: ping, sampler: linear } }
  pong: { 0: { image: pong, sampler: linear } }
  both: { 0: { image: scene, sampler: linear }, 1: { image: ping, sampler: linear } }
shaders:
  fullscreen: { file: ../shaders/fullscreen.vert }
  place:
    stage: vertex
    glsl: |
      #version 450
      layout(location = 0) in vec3 center;
      layout(location = 1) in vec4 color;
      layout(location = 0) out vec2 vCorner;
      layout(location = 1) flat out vec3 vColor;
      void main() {
        vCorner = vec2(gl_VertexIndex & 1, gl_VertexIndex >> 1) * 2.0 - 1.0;
        vColor = color.rgb * color.rgb * exp2(3.0 * center.z - 1.0);
        gl_Position = vec4(center.xy + vCorner * vec2(0.045, 0.08) * (1.2 - center.z), 0, 1);
      }
  glow:
    stage: fragment
    glsl: |
      #version 450
      layout(location = 0) in vec2 vCorner;
      layout(location = 1) flat in vec3 vColor;
      layout(location = 0) out vec4 outColor;
      void main() { outColor = vec4(vColor * smoothstep(0.0, 0.2, 1.0 - dot(vCorner, vCorner)), 0); }
  bright:
    stage: fragment
    glsl: |
      #version 450
      layout(binding = 0) uniform sampler2D source;
      layout(location = 0) out vec4 outColor;
      void main() { outColor = max(texelFetch(source, ivec2(gl_FragCoord.xy), 0) - 0.8, 0.0); }
  blur:
    stage: fragment
    glsl: |
      #version 450
      layout(push_constant) uniform Push { vec2 stride; };
      layout(binding = 0) uniform sampler2D source;
      layout(location = 0) in vec2 vUv;
      layout(location = 0) out vec4 outColor;
      const float WEIGHTS[5] = float[](0.2270, 0.1946, 0.1216, 0.0541, 0.0162);
      void main() {
        outColor = WEIGHTS[0] * texture(source, vUv);
        for (int i = 1; i < 5; i++) {
          outColor += WEIGHTS[i] * (texture(source, vUv + float(i) * stride) + texture(source, vUv - float(i) * stride));
        }
      }
  toneMap:
    stage: fragment
    glsl: |
      #version 450
      layout(binding = 0) uniform sampler2D scene;
      layout(binding = 1) uniform sampler2D bloom;
      layout(location = 0) in vec2 vUv;
      layout(location = 0) out vec4 outColor;
      void main() {
        vec3 light = texture(scene, vUv).rgb + texture(bloom, vUv).rgb + 0.004;
        outColor = vec4(pow(light / (1.0 + light), vec3(1.0 / 2.2)), 1);
      }
pipelines:
  discs:
    vertex: place
    fragment: glow
    vertexInput:
      bindings: [{ binding: 0, stride: 16, inputRate: instance }]
      attributes:
        - { location: 0, binding: 0, format: r32g32b32_sfloat }
        - { location: 1, binding: 0, format: r8g8b8a8_unorm, offset: 12 }
    inputAssembly: { topology: triangle_strip }
    colorBlend:
      attachments:
        - { blendEnable: true, srcColorBlendFactor: one, dstColorBlendFactor: one, dstAlphaBlendFactor: one }
  bright: { vertex: fullscreen, fragment: bright }
  blur: { vertex: fullscreen, fragment: blur }
  toneMap: { vertex: fullscreen, fragment: toneMap }
commands:
  - beginRendering:
      colorAttachments: [{ image: scene, clearValue: [0, 0, 0, 1] }]
  - bindPipeline: discs
  - bindVertexBuffers: { buffers: [points] }
  - draw: { vertexCount: 4, instanceCount: 200 }
  - endRendering
  - beginRendering:
      colorAttachments: [{ image: ping, loadOp: dont_care }]
  - bindPipeline: bright
  - bindDescriptorSets: { descriptorSets: [scene] }
  - draw: 3
  - endRendering
  - repeat:
      count: blurs
      as: i
      commands:
        - beginRendering:
            colorAttachments: [{ image: pong, loadOp: dont_care }]
        - bindPipeline: blur
        - bindDescriptorSets: { descriptorSets: [ping] }
        - pushConstants: { values: { stride: [(1.5 + 3 * i) / width, 0] } }
        - draw: 3
        - endRendering
        - beginRendering:
            colorAttachments: [{ image: ping, loadOp: dont_care }]
        - bindDescriptorSets: { descriptorSets: [pong] }
        - pushConstants: { values: { stride: [0, (1.5 + 3 * i) / height] } }
        - draw: 3
        - endRendering
  - beginRendering:
      colorAttachments: [{ image: color, loadOp: dont_care }]
  - bindPipeline: toneMap
  - bindDescriptorSets: { descriptorSets: [both] }
  - draw: 3
  - endRendering
outputs:
  bloom.png: color
