# Broken on purpose: see ../debugging.md. It should show an orange tile, seen from above.
buffers:
  tile:
    f32:
      - [-1, 0, -1]
      - [1, 0, -1]
      - [-1, 0, 1]
      - [1, 0, 1]
images:
  color: { extent: [128, 128] }
shaders:
  place:
    stage: vertex
    glsl: |
      #version 450
      layout(push_constant) uniform Push { mat4 camera; };
      layout(location = 0) in vec3 position;
      void main() { gl_Position = camera * vec4(position, 1); }
  paint:
    stage: fragment
    glsl: |
      #version 450
      layout(location = 0) out vec4 color;
      void main() { color = vec4(1, 0.5, 0.1, 1); }
pipelines:
  solid:
    vertex: place
    fragment: paint
    vertexInput: { bindings: [{ stride: 12 }], attributes: [{ format: r32g32b32_sfloat }] }
    inputAssembly: { topology: triangle_strip }
    rasterization: { cullMode: back }
commands:
  - beginRendering:
      colorAttachments: [{ image: color, clearValue: [0, 0, 0, 1] }]
  - bindPipeline: solid
  - bindVertexBuffers: [tile]
  - pushConstants:
      values:
        camera: perspective(radians(45), 1, 0.5, 10) * lookAt([0, 2.5, 3], [0, 0, 0], [0, 1, 0])
  - draw: 4
  - endRendering
outputs:
  tile.png: color
