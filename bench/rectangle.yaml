# The small scene whose start-up is timed.
buffers:
  corners:
    layout: [r32g32_sfloat, r8g8b8a8_unorm]
    rows: [[-0.8, -0.8, 1, 0, 0, 1], [0.8, -0.8, 0, 1, 0, 1], [-0.8, 0.8, 0, 0, 1, 1], [0.8, 0.8, 1, 1, 0, 1]]
images:
  color: { extent: [256, 256] }
shaders:
  vs:
    stage: vertex
    glsl: |
      #version 450
      layout(location = 0) in vec4 position;
      layout(location = 1) in vec4 color;
      layout(location = 0) out vec4 vColor;
      void main() { gl_Position = position; vColor = color; }
  fs: { file: scenes/shaders/color.frag }
pipelines:
  flat:
    vertex: vs
    fragment: fs
    vertexInput:
      bindings: [{ binding: 0, stride: 12 }]
      attributes:
        - { location: 0, binding: 0, format: r32g32_sfloat }
        - { location: 1, binding: 0, format: r8g8b8a8_unorm, offset: 8 }
    inputAssembly: { topology: triangle_strip }
commands:
  - beginRendering:
      colorAttachments: [{ image: color, clearValue: [0, 0, 0, 1] }]
  - bindPipeline: flat
  - bindVertexBuffers: { buffers: [corners] }
  - draw: 4
  - endRendering
outputs:
  rectangle.png: color
