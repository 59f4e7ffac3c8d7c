import assert from "node:assert/strict";
import { createRenderer } from "../../src/mod.ts";

const renderer = createRenderer({ threads: 1 });

export const sanitize = async (text, by = renderer) => (await by.render({ text }, { sanitize: true })).report;

/** A line that ends in `finds KIND COUNT` must have that finding, and no other line any. */
export async function assertFindings(text, by) {
  const wanted = text
    .split("\n")
    .flatMap((line, i) => [...line.matchAll(/finds ([a-z-]+ \d+)/g)].map(([, what]) => `${i + 1} ${what}`));
  const { findings, status } = await sanitize(text, by);
  const found = findings.map(({ at, kind, count }) => `${at.line} ${kind} ${count}`);
  assert.deepEqual(found.sort(), wanted.sort(), findings.map((each) => each.text).join("\n"));
  assert.equal(status, wanted.length > 0 ? "failed" : "passed");
  return findings;
}

const indented = (text) => text.replace(/^/gm, "      ");

/** `source` holds 1 to 4, and `result` and `picture` have never been written. */
export const compute = (body, { size = 4, groups = 1, globals = "" } = {}) => `
buffers: { source: { f32: [1, 2, 3, 4] }, result: { size: 4096 } }
images: { picture: { extent: [4, 4] } }
shaders:
  cs:
    stage: compute
    glsl: |
      #version 460
      layout(local_size_x = ${size}) in;
      layout(binding = 0) buffer Source { float source[]; };
      layout(binding = 1) buffer Result { uint counter; float result[]; };
      layout(binding = 2, rgba8) uniform image2D picture;
${indented(globals)}
      void main() {
        uint i = gl_GlobalInvocationID.x, own = gl_LocalInvocationIndex;
${indented(body)}
      }
pipelines: { run: { compute: cs } }
commands:
  - bindPipeline: run
  - pushDescriptorSet: { writes: { 0: { buffer: source }, 1: { buffer: result }, 2: { image: picture } } }
  - dispatch: ${groups}
`;

/** One triangle over all of a square. Level 0 of `tiles` is cleared, and its level 1 has never been written. */
export const drawing = (body, { side = 8, vertex = "", pass = "" } = {}) => `
images:
  color: { extent: [${side}, ${side}] }
  depth: { format: d32_sfloat, extent: [${side}, ${side}] }
  tiles: { extent: [2, 2], mipLevels: 2 }
samplers: { plain: {} }
shaders:
  vs:
    stage: vertex
    glsl: |
      #version 460
      layout(location = 0) out vec2 uv;
      layout(location = 1) out float unread;
      void main() {
        uv = vec2(gl_VertexIndex & 1, gl_VertexIndex >> 1) * 2;
        gl_Position = vec4(uv * 2 - 1, 0, 1);
${indented(vertex)}
      }
  fs:
    stage: fragment
    glsl: |
      #version 460
      layout(binding = 0) uniform sampler2D tiles;
      layout(location = 0) in vec2 uv;
      layout(location = 0) out vec4 color;
      void main() {
        ivec2 pixel = ivec2(gl_FragCoord.xy);
${indented(body)}
      }
pipelines: { paint: { vertex: vs, fragment: fs, depthStencil: { depthTestEnable: true } } }
commands:
  - clearColorImage: { image: tiles, color: [1, 0, 0, 1], ranges: [{ levelCount: 1 }] }
  - pipelineBarrier
  - beginRendering: { colorAttachments: [color], depthAttachment: ${pass || "{ image: depth, clearValue: 1 } }"}
  - bindPipeline: paint
  - pushDescriptorSet: { writes: { 0: { image: tiles, sampler: plain } } }
  - draw: 3
  - endRendering
`;
