# Bound by sampling: a corridor with two trilinear look-ups for every pixel.
params: { width: 1920, height: 1080 }
buffers:
  wall:
    f32: [[-2, -2, 2, 0, 0], [2, -2, 2, 1, 0], [-2, -2, -200, 0, 50], [2, -2, -200, 1, 50]]
images:
  color: { extent: [width, height] }
  bricks: { file: generated/bricks.png, mipLevels: all }
  detail: { file: generated/marble.png, mipLevels: all }
samplers:
  trilinear: { magFilter: linear, minFilter: linear, mipmapMode: linear }
descriptorSets:
  material:
    0: { image: bricks, sampler: trilinear }
    1: { image: detail, sampler: trilinear }
shaders:
  vs:
    stage: vertex
    glsl: |
      #version 450
      layout(push_constant) uniform Push { mat4 transform; };
      layout(location = 0) in vec4 position;
      layout(location = 1) in vec2 uv;
      layout(location = 0) out vec2 vUv;
      void main() { gl_Position = transform * position; vUv = uv; }
  fs:
    stage: fragment
    glsl: |
      #version 450
      layout(binding = 0) uniform sampler2D bricks;
      layout(binding = 1) uniform sampler2D detail;
      layout(location = 0) in vec2 vUv;
      layout(location = 0) out vec4 outColor;
      void main() { outColor = texture(bricks, vUv) * (0.5 + 0.5 * texture(detail, vUv * 2.0)); }
pipelines:
  walls:
    vertex: vs
    fragment: fs
    vertexInput:
      bindings: [{ binding: 0, stride: 20 }]
      attributes:
        - { location: 0, binding: 0, format: r32g32b32_sfloat }
        - { location: 1, binding: 0, format: r32g32_sfloat, offset: 12 }
    inputAssembly: { topology: triangle_strip }
commands:
  - beginRendering:
      colorAttachments: [{ image: color, clearValue: [0, 0, 0, 1] }]
  - bindPipeline: walls
  - bindDescriptorSets: { descriptorSets: [material] }
  - bindVertexBuffers: { buffers: [wall] }
  - repeat:
      count: 4
      as: side
      commands:
        - pushConstants:
            values:
              transform: perspective(radians(60), width / height, 0.1, 300) * rotateY(0.25) * rotateZ(0.2 + side * pi / 2)
        - draw: 4
  - endRendering
outputs:
  texture.png: color
