# Every section, and a command of every family.
version: 1
params: { size: 8, turn: frame * pi / frames }
frames: 2
features: { wideLines: false }
memory:
  heap: { size: 1024 }
buffers:
  corners:
    layout: [r32g32_sfloat, r8g8b8a8_unorm]
    rows:
      - [0, -0.8, 1, 0, 0, 1]
      - [0.8, 0.8, 0, 1, 0, 1]
  indices: { u16: [0, 1, 0xFFFF, 1], usage: index_buffer }
  scratch: { data: [{ u32: [3, 1, 0, 0] }, { size: 16 }], size: 512, memory: { name: heap, offset: 256 } }
  camera: { block: vs.Camera, values: { view: rotateZ(turn), lights: [{ tint: [1, 1, 0] }] } }
images:
  color: &square { extent: [size, size] }
  samples: { <<: *square, samples: 4 }
  depth: { <<: *square, format: d32_sfloat_s8_uint }
  texture: { extent: [2, 1], mipLevels: all, data: { u8: [1, 2, 3, 4, 5, 6, 7, 8] } }
samplers:
  smooth: { magFilter: linear, addressModeU: clamp_to_edge }
shaders:
  vs: { file: tour.vert.spv }
  fs: { file: tour.frag.spv }
  cs: { file: tour.comp.spv }
pipelines:
  lit:
    vertex: vs
    fragment: fs
    vertexInput:
      bindings: [{ binding: 0, stride: 12, inputRate: instance, divisor: 2 }]
      attributes: [{ location: 0, binding: 0, format: r32g32_sfloat }]
    inputAssembly: { topology: triangle_strip, primitiveRestartEnable: true }
    depthStencil: { depthTestEnable: true, front: { passOp: replace } }
    colorBlend: { attachments: [{ blendEnable: true, colorWriteMask: [r, g] }] }
    dynamicState: [vertex_input_binding_stride, stencil_reference]
  count: { compute: cs, specialization: { 0: 4 } }
descriptorSets:
  scene: { 0: { buffer: camera, range: 64, dynamic: true }, 1: { image: texture, sampler: smooth } }
descriptorUpdateTemplates:
  storage: [{ dstBinding: 0 }]
renderPasses:
  resolving:
    attachments: [{ image: samples, clearValue: [0, 0, 0, 1] }, color]
    subpasses: [{ colorAttachments: [samples], resolveAttachments: [color] }]
queryPools:
  seen: { queryType: occlusion, queryCount: 2 }
commandBuffers:
  both:
    - drawIndexed: { indexCount: 4, vertexOffset: -1 }
    - drawIndirectCount: { buffer: scratch, countBuffer: scratch, maxDrawCount: 2 }
commands:
  - bindPipeline: count
  - pushDescriptorSetWithTemplate: { descriptorUpdateTemplate: storage, data: [{ buffer: scratch }] }
  - dispatch: ceil(size / 3)
  - pipelineBarrier: { srcStageMask: compute_shader, memoryBarriers: [{ srcAccessMask: shader_write }] }
  - beginRendering:
      colorAttachments: [{ image: color, clearValue: [0, 0, 0, 1] }]
      depthAttachment: { image: depth, clearValue: 1 }
  - beginDebugUtilsLabel: main pass
  - bindPipeline: lit
  - bindDescriptorSets: { descriptorSets: [scene], dynamicOffsets: [0] }
  - bindIndexBuffer: { buffer: indices, indexType: uint16 }
  - bindVertexBuffers3: { bindingInfos: [{ addressRange: { address: { buffer: corners }, size: 24, stride: 12 } }] }
  - setViewport: { viewports: [{ x: 0, y: 0, width: size, height: size }] }
  - setScissor: { scissors: [[1, 1, 4, 4]] }
  - repeat:
      count: 2
      as: i
      commands:
        - pushConstants: { values: { shade: "mix(0, 1, i)" } }
        - beginQuery: { queryPool: seen, query: i }
        - executeCommands: [both]
        - endQuery: { queryPool: seen, query: i }
  - clearAttachments: { attachments: [{ aspectMask: depth, clearValue: 0.5 }], rects: [{ rect: [0, 0, 2, 2] }] }
  - endDebugUtilsLabel
  - endRendering
  - copyQueryPoolResults: { queryPool: seen, queryCount: 2, dstBuffer: scratch, flags: [64, wait] }
  - beginRenderPass: resolving
  - bindVertexBuffers2: { buffers: [corners], offsets: [4], sizes: [whole], strides: [8] }
  - bindTransformFeedbackBuffers: { buffers: [scratch], offsets: [128] }
  - beginTransformFeedback
  - draw: 3
  - endTransformFeedback: { counterBuffers: [scratch] }
  - endRenderPass
  - blitImage: { srcImage: texture, dstImage: color, filter: linear, regions: [{ dstOffsets: [[4, 0, 0], [0, 4, 1]] }] }
  - copyImageToBuffer: { srcImage: color, dstBuffer: scratch, regions: [{ imageOffset: [1, 1], bufferRowLength: 9 }] }
  - copyImage: { srcImage: texture, dstImage: color, regions: [{ dstOffset: [6, 7] }] }
  - copyBuffer: { srcBuffer: corners, dstBuffer: scratch, regions: [{ dstOffset: 480 }] }
  - updateBuffer: { dstBuffer: scratch, dstOffset: 8, f16: [1, 2] }
  - fillBuffer: { dstBuffer: scratch, dstOffset: 500, data: 7 }
  - expect: { buffer: scratch, offset: 500, u32: 7 }
outputs:
  turn-{frame}.png: color
  stencil.png: { image: depth, aspect: stencil }
expect:
  - { image: color, rect: [0, 0, 2, 2], equals: [0, 0, 0, 1], tolerance: 0.01 }
  - { image: color, matches: golden.png, maxDifferent: 0.1 }
