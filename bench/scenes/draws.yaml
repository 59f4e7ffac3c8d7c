# Bound by commands: 10,000 small draws, each with new push constants and a new vertex range and stride.
params: { width: 1920, height: 1080, side: 100, count: side * side }
buffers:
  shapes:
    data:
      - layout: [r32g32_sfloat, r8g8b8a8_unorm]
        rows: [[-1, -1, 1, 0, 0, 1], [1, -1, 1, 1, 0, 1], [-1, 1, 1, 0, 1, 1], [1, 1, 1, 1, 1, 1]]
      - layout: [r32g32_sfloat, r8g8b8a8_unorm, r32_uint]
        rows: [[0, -1, 0, 0, 1, 1, 0], [1, 0, 0, 1, 1, 1, 0], [-1, 0, 0, 1, 0, 1, 0], [0, 1, 1, 1, 1, 1, 0]]
images:
  color: { extent: [width, height] }
shaders:
  vs:
    stage: vertex
    glsl: |
      #version 450
      layout(push_constant) uniform Push { vec2 center; float size; float shade; };
      layout(location = 0) in vec2 position;
      layout(location = 1) in vec4 color;
      layout(location = 0) out vec4 vColor;
      void main() { gl_Position = vec4(center + size * position, 0, 1); vColor = vec4(shade * color.rgb, 1); }
  fs: { file: shaders/color.frag }
pipelines:
  sprite:
    vertex: vs
    fragment: fs
    vertexInput:
      bindings: [{ binding: 0 }]
      attributes:
        - { location: 0, binding: 0, format: r32g32_sfloat }
        - { location: 1, binding: 0, format: r8g8b8a8_unorm, offset: 8 }
    inputAssembly: { topology: triangle_strip }
    dynamicState: [vertex_input_binding_stride]
commands:
  - beginRendering:
      colorAttachments: [{ image: color, clearValue: [0, 0, 0, 1] }]
  - bindPipeline: sprite
  - repeat:
      count: count
      as: i
      commands:
        - bindVertexBuffers2: { buffers: [shapes], offsets: [48 * (i % 2)], strides: [12 + 4 * (i % 2)] }
        - pushConstants:
            values:
              center: [(i % side + 0.5) * 2 / side - 1, (floor(i / side) + 0.5) * 2 / side - 1]
              size: 0.83 / side
              shade: 0.65 + 0.35 * sin(i * 0.063)
        - draw: 4
  - endRendering
outputs:
  draws.png: color
