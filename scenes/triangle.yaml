# A first scene: one triangle with a colour at each corner.
#
#   rastrum render FILE                  writes out/triangle.png
#   rastrum render FILE --set turn=30    overrides a param
#
# The names are Vulkan's, and whatever is left out has the default that you would expect.
version: 1

# Named values. A string in the place of a number, a vector or a matrix is an expression.
params:
  size: 512
  turn: 0 # in degrees

buffers:
  corners:
    # Each row is a vertex: a position in 8 bytes, then a colour in 4. In clip space, y points down.
    layout: [r32g32_sfloat, r8g8b8a8_unorm]
    rows:
      - [0, -0.7, 1, 0.1, 0.1, 1]
      - [0.75, 0.6, 0.05, 0.9, 0.2, 1]
      - [-0.75, 0.6, 0.05, 0.2, 1, 1]

images:
  color: { format: r8g8b8a8_srgb, extent: [size, size] }
  # Four samples a pixel make the edges smooth.
  samples: { format: r8g8b8a8_srgb, extent: [size, size], samples: 4 }

# A shader may also be a file: { file: shade.frag }.
shaders:
  place:
    stage: vertex
    glsl: |
      #version 450
      layout(push_constant) uniform Push { mat4 transform; };
      layout(location = 0) in vec2 position;
      layout(location = 1) in vec4 color;
      layout(location = 0) out vec4 vColor;
      void main() {
        gl_Position = transform * vec4(position, 0, 1);
        vColor = color;
      }
  paint:
    stage: fragment
    glsl: |
      #version 450
      layout(location = 0) in vec4 vColor;
      layout(location = 0) out vec4 outColor;
      void main() { outColor = vColor; }

pipelines:
  gradient:
    vertex: place
    fragment: paint
    vertexInput:
      bindings: [{ binding: 0, stride: 12 }]
      attributes:
        - { location: 0, binding: 0, format: r32g32_sfloat }
        - { location: 1, binding: 0, format: r8g8b8a8_unorm, offset: 8 }

# The command buffer: vkCmdBindPipeline is bindPipeline, and so on.
commands:
  - beginRendering:
      colorAttachments: [{ image: samples, clearValue: [0, 0, 0, 1], resolveImage: color }]
  - bindPipeline: gradient
  - bindVertexBuffers: { buffers: [corners] }
  - pushConstants:
      values:
        transform: rotateZ(radians(turn))
  - draw: { vertexCount: 3 }
  - endRendering

outputs:
  triangle.png: color

# If one of these does not hold, the exit status is 1.
expect:
  - { image: color, rect: [0, 0, 1, 1], equals: [0, 0, 0, 1] }
