# Bound by fill rate: 16 translucent gradient layers, each covering most of the picture.
params: { width: 1920, height: 1080, layers: 16 }
buffers:
  quad:
    layout: [r32g32_sfloat, r8g8b8a8_unorm]
    rows: [[-1, -1, 1, 0, 0, 0.1], [1, -1, 0, 1, 0, 0.4], [-1, 1, 0, 0, 1, 0.4], [1, 1, 1, 1, 0, 0.1]]
images:
  color: { extent: [width, height] }
shaders:
  vs:
    stage: vertex
    glsl: |
      #version 450
      layout(push_constant) uniform Push { mat4 transform; };
      layout(location = 0) in vec4 position;
      layout(location = 1) in vec4 color;
      layout(location = 0) out vec4 vColor;
      void main() { gl_Position = transform * position; vColor = color; }
  fs: { file: shaders/color.frag }
pipelines:
  over:
    vertex: vs
    fragment: fs
    vertexInput:
      bindings: [{ binding: 0, stride: 12 }]
      attributes:
        - { location: 0, binding: 0, format: r32g32_sfloat }
        - { location: 1, binding: 0, format: r8g8b8a8_unorm, offset: 8 }
    inputAssembly: { topology: triangle_strip }
    colorBlend:
      attachments:
        - {
            blendEnable: true,
            srcColorBlendFactor: src_alpha,
            dstColorBlendFactor: one_minus_src_alpha,
            srcAlphaBlendFactor: one,
            dstAlphaBlendFactor: one_minus_src_alpha,
          }
commands:
  - beginRendering:
      colorAttachments: [{ image: color, clearValue: [0, 0, 0, 1] }]
  - bindPipeline: over
  - bindVertexBuffers: { buffers: [quad] }
  - repeat:
      count: layers
      as: i
      commands:
        - pushConstants: { values: { transform: rotateZ(i * 0.4) } }
        - draw: 4
  - endRendering
outputs:
  blend.png: color
