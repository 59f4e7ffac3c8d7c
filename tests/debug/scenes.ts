export const HEADER = "#version 460\n#extension GL_EXT_debug_printf : require\n";

/** The shader's own text starts on line 3 of `cs.comp`. */
export const dispatchScene = (file = "cs.comp", groups = 2) => `buffers: { out: { size: 64 } }
shaders: { cs: { stage: compute, file: ${file} } }
pipelines: { p: { compute: cs } }
descriptorSets: { s: { 0: { buffer: out } } }
commands:
  - bindPipeline: p
  - bindDescriptorSets: { descriptorSets: [s] }
  - dispatch: { groupCountX: ${groups} }
`;

/** Covers a square image with one triangle for each instance, each behind the one before. `uv` runs from 0 to 1. */
export const drawFiles = (fragment, { size = 64, instances = 1, rest = "" } = {}) => ({
  "vs.vert": `${HEADER}layout(location = 0) out vec2 uv;
void main() {
  uv = vec2(gl_VertexIndex & 1, gl_VertexIndex >> 1) * 2;
  gl_Position = vec4(uv * 2 - 1, 0.25 * gl_InstanceIndex, 1);
}`,
  "fs.frag": `${HEADER}layout(location = 0) in vec2 uv;
layout(location = 0) out vec4 color;
layout(binding = 0) uniform sampler2D picture;
${fragment}`,
  "scene.yaml": `images:
  color: { format: r32g32b32a32_sfloat, extent: [${size}, ${size}] }
  depth: { format: d32_sfloat, extent: [${size}, ${size}] }
  picture: { extent: [256, 256], mipLevels: 9 }
samplers: { smooth: { mipmapMode: linear } }
shaders: { vs: { file: vs.vert }, fs: { file: fs.frag } }
pipelines: { p: { vertex: vs, fragment: fs, depthStencil: { depthTestEnable: true, depthWriteEnable: true } } }
descriptorSets: { s: { 0: { image: picture, sampler: smooth } } }
commands:
  - beginRendering: { colorAttachments: [{ image: color, loadOp: clear }], depthAttachment: { image: depth, loadOp: clear, clearValue: 1 } }
  - bindPipeline: p
  - bindDescriptorSets: { descriptorSets: [s] }
  - draw: { vertexCount: 3, instanceCount: ${instances} }
  - endRendering
${rest}`,
});
