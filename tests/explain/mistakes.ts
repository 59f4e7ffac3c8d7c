/** An orange triangle on black, which the tests of notes spoil in one way each. */
export const SOUND_SCENE = `params:
  camera: perspective(radians(50), 1, 0.5, 20) * lookAt([0, 0, 4], [0, 0, 0], [0, 1, 0])
buffers:
  corners: { f32: [-1, -1, 0, 1, -1, 0, 0, 1, 0] }
  look: { block: paint.Look, values: { tint: [1, 0.5, 0, 1], gain: 1 } }
images:
  color: { extent: [32, 32] }
  depth: { format: d24_unorm_s8_uint, extent: [32, 32] }
shaders:
  place:
    stage: vertex
    glsl: |
      #version 450
      layout(push_constant) uniform Push { mat4 transform; float lift; mat4 unused; };
      layout(location = 0) in vec3 position;
      void main() {
        gl_Position = transform * vec4(position + lift, 1);
      }
  paint:
    stage: fragment
    glsl: |
      #version 450
      layout(binding = 0) uniform Look { vec4 tint; float gain; };
      layout(location = 0) out vec4 color;
      void main() {
        color = vec4(tint.rgb * gain, tint.a);
      }
descriptorSets: { set: { 0: { buffer: look } } }
pipelines:
  solid:
    vertex: place
    fragment: paint
    vertexInput:
      bindings: [{ binding: 0, stride: 12 }]
      attributes: [{ location: 0, format: r32g32b32_sfloat }]
    rasterization: { cullMode: back }
    depthStencil: { depthTestEnable: true, depthWriteEnable: true }
    colorBlend: { attachments: [{}] }
commands:
  - beginRendering:
      colorAttachments: [{ image: color, clearValue: [0, 0, 0, 1] }]
      depthAttachment: { image: depth, clearValue: 1 }
  - bindPipeline: solid
  - bindDescriptorSets: [set]
  - bindVertexBuffers: [corners]
  - pushConstants: { values: { lift: 0, transform: camera } }
  - draw: 3
  - endRendering
outputs: { picture.png: color }
`;

/** Replaces the first of each pair of texts with the second. */
export function spoil(...pairs) {
  let text = SOUND_SCENE;
  for (let i = 0; i < pairs.length; i += 2) {
    if (!text.includes(pairs[i])) throw new Error(`the scene has no "${pairs[i]}"`);
    text = text.replace(pairs[i], pairs[i + 1]);
  }
  return text;
}
