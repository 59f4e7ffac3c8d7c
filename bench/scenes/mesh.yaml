# Bound by geometry: 16 instances of a scan-like mesh, 1.1 million triangles.
params: { width: 1920, height: 1080, columns: 4, count: columns * columns }
meshes:
  boulder: { file: generated/boulder.obj, normalize: true }
images:
  color: { extent: [width, height] }
  depth: { format: d32_sfloat, extent: [width, height] }
shaders:
  vs: { file: shaders/mesh.vert }
  fs: { file: shaders/phong.frag }
pipelines:
  lit:
    vertex: vs
    fragment: fs
    vertexInput:
      bindings: [{ binding: 0, stride: 12 }, { binding: 1, stride: 12 }, { binding: 2, stride: 8 }]
      attributes:
        - { location: 0, binding: 0, format: r32g32b32_sfloat }
        - { location: 1, binding: 1, format: r32g32b32_sfloat }
        - { location: 2, binding: 2, format: r32g32_sfloat }
    rasterization: { cullMode: back }
    depthStencil: { depthTestEnable: true, depthWriteEnable: true }
commands:
  - beginRendering:
      colorAttachments: [{ image: color, clearValue: [0.1, 0.12, 0.16, 1] }]
      depthAttachment: { image: depth, clearValue: 1, storeOp: dont_care }
  - bindPipeline: lit
  - bindVertexBuffers: { buffers: [boulder.position, boulder.normal, boulder.uv] }
  - bindIndexBuffer: boulder.indices
  - pushConstants:
      values:
        viewProjection: perspective(radians(42), width / height, 0.5, 100) * lookAt([0, 1.4 * columns, 2.1 * columns], [0, -0.7, 0.4], [0, 1, 0])
        columns: columns
        spacing: 2.3
  - drawIndexed: { indexCount: boulder.indexCount, instanceCount: count }
  - endRendering
outputs:
  mesh.png: color
