/** Its last frame, `frame`, never ends; the dispatch is on line 12. */
export const endlessScene = (frame = 0) => `frames: ${frame + 1}
buffers: { b: { size: 8 } }
descriptorSets: { s: { 0: { buffer: b } } }
shaders:
  spin: { stage: compute, glsl: "#version 450\\nlayout(binding = 0) buffer B { uint x, stop; };
    void main() { while (stop == 0u) x++; }" }
pipelines: { spin: { compute: spin } }
commands:
  - fillBuffer: { dstBuffer: b, data: ${frame} - frame }
  - bindPipeline: spin
  - bindDescriptorSets: { descriptorSets: [s] }
  - dispatch: 1
outputs: { "{frame}.bin": b }
`;

/** Covers an 8×8 image `layers` times, in a pass and a query. With `count` above 3, the draw on line 22 overruns. */
export const COVERING_SCENE = `params: { layers: 3, count: 3 }
buffers: { corners: { f32: [-1, -1, 3, -1, -1, 3] } }
images: { color: { extent: [8, 8] } }
queryPools: { seen: { queryType: occlusion, queryCount: 2 } }
shaders:
  vs: { stage: vertex, glsl: "#version 450\\nlayout(location = 0) in vec4 p; void main() { gl_Position = p; }" }
  fs: { stage: fragment, glsl: "#version 450\\nlayout(location = 0) out vec4 c; void main() { c = vec4(0.2); }" }
pipelines:
  add:
    vertex: vs
    fragment: fs
    vertexInput: { bindings: [{ stride: 8 }], attributes: [{ format: r32g32_sfloat }] }
    colorBlend: { attachments: [{ blendEnable: true, srcColorBlendFactor: one, dstColorBlendFactor: one, dstAlphaBlendFactor: one }] }
commands:
  - resetQueryPool: { queryPool: seen, queryCount: 2 }
  - beginDebugUtilsLabel: cover
  - beginRendering: { colorAttachments: [{ image: color, clearValue: [0, 0, 0, 1] }] }
  - bindPipeline: add
  - bindVertexBuffers: { buffers: [corners] }
  - beginQuery: { queryPool: seen, query: 1 }
  - repeat: { count: layers, commands: [
      { draw: count }] }
  - endQuery: { queryPool: seen, query: 1 }
  - endRendering
  - endDebugUtilsLabel
outputs: { a.png: color }
`;
