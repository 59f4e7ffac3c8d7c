# Deep overdraw: 32 lit, opaque layers drawn back to front, so each passes the depth test.
params: { width: 1920, height: 1080, layers: 32 }
images:
  color: { extent: [width, height] }
  depth: { format: d32_sfloat, extent: [width, height] }
shaders:
  vs: { file: ../shaders/layer.vert }
  fs: { file: ../shaders/phong.frag }
pipelines:
  opaque:
    vertex: vs
    fragment: fs
    inputAssembly: { topology: triangle_strip }
    depthStencil: { depthTestEnable: true, depthWriteEnable: true }
commands:
  - beginRendering:
      colorAttachments: [{ image: color, clearValue: [0, 0, 0, 1] }]
      depthAttachment: { image: depth, clearValue: 1, storeOp: dont_care }
  - bindPipeline: opaque
  - repeat:
      count: layers
      as: i
      commands:
        - pushConstants: { values: { place: 1 - i / layers } }
        - draw: 4
  - endRendering
outputs:
  back-to-front.png: color
