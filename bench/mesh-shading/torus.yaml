# A million triangles, drawn with --set way=indexed or with --set way=meshlets.
params: { width: 1920, height: 1080, way: meshlets }
buffers:
  vertices: { file: ../scenes/generated/torus-vertices.bin }
  indices: { file: ../scenes/generated/torus-indices.bin }
  meshlets: { file: ../scenes/generated/torus-meshlets.bin }
images:
  color: { extent: [width, height] }
  depth: { format: d32_sfloat, extent: [width, height] }
shaders:
  vs: { file: torus.vert }
  ms: { file: torus.mesh }
  fs: { file: ../scenes/shaders/phong.frag }
pipelines:
  meshlets:
    mesh: ms
    <<: &solid
      fragment: fs
      rasterization: { cullMode: back }
      depthStencil: { depthTestEnable: true, depthWriteEnable: true }
  indexed:
    <<: *solid
    vertex: vs
    vertexInput:
      bindings: [{ stride: 24 }]
      attributes:
        - { location: 0, format: r32g32b32_sfloat }
        - { location: 1, format: r32g32b32_sfloat, offset: 12 }
descriptorSets:
  torus: { 0: { buffer: vertices }, 1: { buffer: meshlets } }
commandBuffers:
  indexed:
    - bindVertexBuffers: [vertices]
    - bindIndexBuffer: indices
    - drawIndexed: 208 * 52 * 98 * 3
  meshlets:
    - bindDescriptorSets: [torus]
    - drawMeshTasks: 208 * 52
commands:
  - beginRendering:
      colorAttachments: [{ image: color, clearValue: [0.1, 0.12, 0.16, 1] }]
      depthAttachment: { image: depth, clearValue: 1, storeOp: dont_care }
  - bindPipeline: "{way}"
  - pushConstants:
      values:
        viewProjection: perspective(radians(35), width / height, 0.5, 100) * lookAt([0, 4.5, 6], [0, -0.4, 0], [0, 1, 0])
  - executeCommands: ["{way}"]
  - endRendering
outputs:
  torus.png: color
