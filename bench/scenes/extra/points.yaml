# Many points: a cloud of a million, one to three pixels wide, with a depth test.
params: { width: 1920, height: 1080, count: 1000000 } # at most 1,048,576
buffers:
  points: { file: ../generated/points.bin }
images:
  color: { extent: [width, height] }
  depth: { format: d32_sfloat, extent: [width, height] }
shaders:
  vs:
    stage: vertex
    glsl: |
      #version 450
      layout(push_constant) uniform Push { mat4 viewProjection; };
      layout(location = 0) in vec4 position;
      layout(location = 1) in vec4 chance;
      layout(location = 0) out vec4 vColor;
      void main() {
        vColor = vec4(0.5 + 0.5 * position.xyz, 1);
        gl_PointSize = floor(1.0 + 2.9 * chance.x);
        gl_Position = viewProjection * position;
      }
  fs: { file: ../shaders/color.frag }
pipelines:
  cloud:
    vertex: vs
    fragment: fs
    vertexInput:
      bindings: [{ binding: 0, stride: 16 }]
      attributes:
        - { location: 0, binding: 0, format: r32g32b32_sfloat }
        - { location: 1, binding: 0, format: r8g8b8a8_unorm, offset: 12 }
    inputAssembly: { topology: point_list }
    depthStencil: { depthTestEnable: true, depthWriteEnable: true }
commands:
  - beginRendering:
      colorAttachments: [{ image: color, clearValue: [0, 0, 0, 1] }]
      depthAttachment: { image: depth, clearValue: 1, storeOp: dont_care }
  - bindPipeline: cloud
  - bindVertexBuffers: { buffers: [points] }
  - pushConstants:
      values:
        viewProjection: perspective(radians(40), width / height, 0.5, 10) * lookAt([2.4, 1.8, 3.4], [0, -0.2, 0], [0, 1, 0])
  - draw: count
  - endRendering
outputs:
  points.png: color
