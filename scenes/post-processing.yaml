# Bloom. A neon knot is drawn in half floats, blurred down a chain of mip levels and added up again on the way back.
# A last pass mixes in the glow, darkens the corners and maps the tones. Compare with --set bloom=0.
params:
  width: 1280
  height: 720
  bloom: 0.2
  levels: 7
  camera: perspective(radians(25), width / height, 0.5, 20) * lookAt([0, 0, 4.7], [0, 0, 0], [0, 1, 0])

meshes:
  knot: { file: assets/knot.ply }

images:
  samples: { format: r16g16b16a16_sfloat, extent: [width, height], samples: 4 }
  depth: { format: d32_sfloat, extent: [width, height], samples: 4 }
  light: { format: r16g16b16a16_sfloat, extent: [width, height], mipLevels: levels }
  color: { format: r8g8b8a8_srgb, extent: [width, height] }

samplers:
  bilinear: { magFilter: linear, minFilter: linear, addressModeU: clamp_to_edge, addressModeV: clamp_to_edge }

shaders:
  mesh: { file: shaders/mesh.vert }
  fullscreen: { file: shaders/fullscreen.vert }
  neon:
    stage: fragment
    glsl: |
      #version 450
      layout(location = 0) in vec3 vPosition;
      layout(location = 1) in vec3 vNormal;
      layout(location = 2) in vec2 vUv;
      layout(location = 0) out vec4 outLight;

      void main() {
        vec3 hue = mix(vec3(0.02, 0.55, 1), vec3(1, 0.04, 0.4), smoothstep(-0.7, 0.7, vPosition.x + 0.4 * vPosition.y));
        // Lines that wind round the tube, as wide as they seem, but never thinner than a pixel.
        float phase = vUv.y + 0.5 * vUv.x;
        float width = max(0.022, fwidth(phase));
        float line = 0.022 / width * smoothstep(width, 0.0, abs(fract(phase) - 0.5));
        float rim = pow(1.0 - abs(normalize(vNormal).z), 3.0);
        outLight = vec4(hue * (0.004 + 0.3 * rim + 14.0 * line) + 0.8 * line, 1);
      }
  blur:
    stage: fragment
    glsl: |
      #version 450
      layout(binding = 0) uniform sampler2D source;
      layout(location = 0) in vec2 vUv;
      layout(location = 0) out vec4 outLight;

      // Four bilinear taps cover sixteen texels.
      void main() {
        vec2 texel = 0.9 / vec2(textureSize(source, 0));
        outLight = vec4(0);
        for (int i = 0; i < 4; i++) outLight += 0.25 * texture(source, vUv + texel * vec2(2 * (i & 1) - 1, (i & 2) - 1));
      }
  grade:
    stage: fragment
    glsl: |
      #version 450
      #include "shaders/lighting.glsl"
      layout(binding = 0) uniform sampler2D light;
      layout(push_constant) uniform Push { float bloom; };
      layout(location = 0) in vec2 vUv;
      layout(location = 0) out vec4 outColor;

      void main() {
        vec3 sum = textureLod(light, vUv, 0.0).rgb + bloom * textureLod(light, vUv, 1.0).rgb;
        float vignette = 1.0 - 1.6 * dot(vUv - 0.5, vUv - 0.5);
        outColor = vec4(toneMap(vignette * sum), 1);
      }

pipelines:
  neon:
    vertex: mesh
    fragment: neon
    vertexInput:
      bindings: [{ binding: 0, stride: 12 }, { binding: 1, stride: 12 }, { binding: 2, stride: 8 }]
      attributes:
        - { location: 0, binding: 0, format: r32g32b32_sfloat }
        - { location: 1, binding: 1, format: r32g32b32_sfloat }
        - { location: 2, binding: 2, format: r32g32_sfloat }
    rasterization: { cullMode: back }
    depthStencil: { depthTestEnable: true, depthWriteEnable: true }
  shrink: { vertex: fullscreen, fragment: blur }
  spread:
    vertex: fullscreen
    fragment: blur
    colorBlend:
      attachments: [{ blendEnable: true, srcColorBlendFactor: one, dstColorBlendFactor: one }]
  grade: { vertex: fullscreen, fragment: grade }

commands:
  - beginRendering:
      colorAttachments:
        - { image: samples, clearValue: [0.004, 0.003, 0.012, 1], resolveImage: light, storeOp: dont_care }
      depthAttachment: { image: depth, clearValue: 1, storeOp: dont_care }
  - bindPipeline: neon
  - bindVertexBuffers: { buffers: [knot.position, knot.normal, knot.uv] }
  - bindIndexBuffer: knot.indices
  - pushConstants: { values: { viewProjection: camera, model: rotateY(-0.1) } }
  - drawIndexed: knot.indexCount
  - endRendering
  - pipelineBarrier: { srcStageMask: color_attachment_output, dstStageMask: fragment_shader }

  - beginDebugUtilsLabel: bloom
  - bindPipeline: shrink
  - repeat:
      count: levels - 1
      as: i
      commands:
        - beginRendering:
            colorAttachments: [{ image: light, mipLevel: i + 1, loadOp: dont_care }]
        - pushDescriptorSet:
            writes: { 0: { image: light, baseMipLevel: i, levelCount: 1, sampler: bilinear } }
        - draw: 3
        - endRendering
        - pipelineBarrier: { srcStageMask: color_attachment_output, dstStageMask: fragment_shader }
  - bindPipeline: spread
  - repeat:
      count: levels - 2
      as: i
      commands:
        - beginRendering:
            colorAttachments: [{ image: light, mipLevel: levels - 2 - i }]
        - pushDescriptorSet:
            writes: { 0: { image: light, baseMipLevel: levels - 1 - i, levelCount: 1, sampler: bilinear } }
        - draw: 3
        - endRendering
        - pipelineBarrier: { srcStageMask: color_attachment_output, dstStageMask: fragment_shader }
  - endDebugUtilsLabel

  - beginRendering:
      colorAttachments: [{ image: color, loadOp: dont_care }]
  - bindPipeline: grade
  - pushDescriptorSet:
      writes: { 0: { image: light, sampler: bilinear } }
  - pushConstants: { values: { bloom: bloom } }
  - draw: 3
  - endRendering

outputs:
  post-processing.png: color
