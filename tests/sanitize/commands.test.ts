import assert from "node:assert/strict";
import { test } from "node:test";
import { render } from "../../src/mod.ts";
import { runCli } from "../support/run-cli.ts";
import { inWorkspace } from "../support/workspace.ts";
import { assertFindings, sanitize } from "./support.ts";

const scene = (...commands) => `
buffers: { a: { size: 64 }, b: { size: 64 }, c: { u32: [1, 2, 3, 4] } }
images: { color: { extent: [4, 4] } }
shaders:
  cs:
    stage: compute
    glsl: |
      #version 460
      layout(binding = 0) buffer Target { uint words[]; };
      layout(push_constant) uniform Place { uint place; };
      void main() { words[place] = 1; }
pipelines: { mark: { compute: cs } }
commands:
  - bindPipeline: mark
  - pushDescriptorSet: { writes: { 0: { buffer: a } } }
  - pushConstants: { u32: [0] }
${commands.map((command) => `  - ${command}`).join("\n")}
`;

const COPY = "copyBuffer: { srcBuffer: a, dstBuffer: b, regions: [{ size: 4 }] }";
const HAZARD = " # finds missing-barrier 1";
const barrier = (members) => `pipelineBarrier: { ${members} }`;
const masks = (from, to) => `srcAccessMask: ${from}, dstAccessMask: ${to}`;

const BETWEEN_DISPATCH_AND_COPY = [
  [[], false],
  [["pipelineBarrier"], true],
  [[barrier("srcStageMask: compute_shader, dstStageMask: transfer")], true],
  [[barrier("srcStageMask: fragment_shader, dstStageMask: transfer")], false],
  [[barrier("srcStageMask: compute_shader, dstStageMask: vertex_input")], false],
  [[barrier(`memoryBarriers: [{ ${masks("shader_write", "transfer_read")} }]`)], true],
  [[barrier(`memoryBarriers: [{ ${masks("shader_read", "transfer_read")} }]`)], false],
  [[barrier(`memoryBarriers: [{ ${masks("memory_write", "shader_read")} }]`)], false],
  [[barrier("bufferMemoryBarriers: [{ buffer: a }]")], true],
  [[barrier("bufferMemoryBarriers: [{ buffer: b }]")], false],
  [["pipelineBarrier2: { memoryBarriers: [{ srcStageMask: compute_shader, dstStageMask: copy }] }"], true],
  [
    [
      "srcStageMask: compute_shader, dstStageMask: vertex_shader",
      "srcStageMask: fragment_shader, dstStageMask: copy",
    ].map(barrier),
    true,
  ],
  [["setEvent: done", "waitEvents: { events: [done] }"], true],
];

test("a barrier orders only the stages, accesses and resources that it names", async () => {
  for (const [between, isEnough] of BETWEEN_DISPATCH_AND_COPY)
    await assertFindings(scene("dispatch: 1", ...between, COPY + (isEnough ? "" : HAZARD)));
});

test("an event orders only what comes before it was set", () =>
  assertFindings(scene("setEvent: done", "dispatch: 1", "waitEvents: { events: [done] }", COPY + HAZARD)));

test("the barrier that a finding suggests mends it", async () => {
  const [{ help }] = (await sanitize(scene("dispatch: 1", COPY))).findings;
  await assertFindings(scene("dispatch: 1", help.slice(help.indexOf("pipelineBarrier")), COPY));
});

test("commands that share a buffer but no word of it need no barrier", async () => {
  await assertFindings(scene("dispatch: 1", "pushConstants: { u32: [1] }", "dispatch: 1"));
  await assertFindings(scene("dispatch: 1", `dispatch: 1${HAZARD}`));
});

test("a write must wait for a read, and a pass for the one before it unless it resumes that", async () => {
  await assertFindings(
    scene(
      "copyBuffer: { srcBuffer: c, dstBuffer: b, regions: [{ size: 8 }] }",
      `fillBuffer: { dstBuffer: c, data: 0 }${HAZARD}`,
    ),
  );
  const pass = (flags, mark = "") => [
    `beginRendering: { flags: [${flags}], colorAttachments: [color] }${mark}`,
    "endRendering",
  ];
  await assertFindings(scene(...pass(""), ...pass("", HAZARD)));
  await assertFindings(scene(...pass("suspending"), ...pass("resuming")));
});

test("a copy of what was never written, or was not stored, is found", async () => {
  await assertFindings(scene(`${COPY} # finds never-written 1`));
  await assertFindings(
    scene(
      "beginRendering: { colorAttachments: [{ image: color, clearValue: [1, 0, 0, 1], storeOp: dont_care }] }",
      "endRendering",
      "pipelineBarrier",
      "copyImageToBuffer: { srcImage: color, dstBuffer: b } # finds never-written 1",
    ),
  );
});

test("frames need no barrier between them, and their findings add up", () =>
  assertFindings(`frames: 3\n${scene("dispatch: 1", `${COPY} # finds missing-barrier 3`)}`));

test("a batch with findings exits 1, and has them in each report", () =>
  inWorkspace({ "bad.yaml": scene("dispatch: 1", COPY) }, async ({ folder, text }) => {
    const reports = ["r.json", "r.xml", "r.html"];
    const flags = reports.flatMap((name) => ["--report", name]);
    const { status, stderr } = await runCli(folder, ["batch", "bad.yaml", "--sanitize", ...flags]);
    const [json, xml, html] = reports.map(text);
    assert.equal(status, 1);
    assert.equal(JSON.parse(json).results[0].findings[0].kind, "missing-barrier");
    assert.match(xml, /failures="1"[\s\S]*name="sanitize"[^>]*><failure/);
    for (const said of [stderr, html]) assert.match(said, /with no barrier/);
  }));

test("a script has every barrier, and its zeros are written", async () => {
  const text = `#!amber
SHADER compute add GLSL
#version 460
layout(binding = 0) buffer Sum { uint sum; };
void main() { sum += 1; }
END
BUFFER sum DATA_TYPE uint32 SIZE 1 FILL 0
PIPELINE compute run
  ATTACH add
  BIND BUFFER sum AS storage DESCRIPTOR_SET 0 BINDING 0
END
RUN run 1 1 1
RUN run 1 1 1
EXPECT sum IDX 0 EQ 2
`;
  const { report } = await render({ text, path: "sum.amber" }, { sanitize: true, threads: 1 });
  assert.deepEqual([report.status, report.findings], ["passed", []]);
});
