import assert from "node:assert/strict";
import { after, test } from "node:test";
import { inspectPixel } from "../../src/inspect/inspect-pixel.ts";
import { Replay } from "../../src/inspect/replay.ts";
import { chooseInDispatch, choosePixel } from "../../src/inspect/trace/choose-invocations.ts";
import { instrumentFor, narrowTraces, trace } from "../../src/inspect/trace/trace.ts";
import { Engine } from "../../src/render/engine.ts";
import { runCli } from "../support/run-cli.ts";
import { inWorkspace } from "../support/workspace.ts";
import { dispatchScene, drawFiles, HEADER } from "./scenes.ts";

const engine = new Engine({ threads: 1 });
after(() => engine.close());

function traced(files, choose) {
  return inWorkspace(files, async ({ path }) => {
    const look = async (use, instruments) => {
      const found = [];
      const { diagnostics } = await engine.run(
        { file: path("scene.yaml") },
        { instruments },
        (_, program, { device }) => {
          found.push(use(new Replay(device, program, 0, 60)));
        },
      );
      assert.deepEqual(
        diagnostics.filter(({ severity }) => severity === "error"),
        [],
      );
      return found[0];
    };
    const choice = await look(choose);
    return look((replay) => trace(replay, choice), [instrumentFor(choice)]);
  });
}

const ofInvocation = (x) => (replay) => chooseInDispatch(replay, 0, [x]);
const ofPixel = (pixel, draw) => (replay) => choosePixel(replay, inspectPixel(replay, pixel), draw);
const lines = ({ steps }) =>
  steps.map(({ at, depth, events }) => `${">".repeat(depth)}${at.line} ${events.map(({ text }) => text).join("; ")}`);

test("a trace has each line as it ran, through calls, includes, loops and a barrier", async () => {
  const files = {
    "scene.yaml": dispatchScene(),
    "part.glsl": "struct Pair { vec2 v; int n[2]; };\nfloat twice(float x) {\n  return 2 * x;\n}",
    "cs.comp": `${HEADER}#extension GL_GOOGLE_include_directive : require
#include "part.glsl"
layout(local_size_x = 8) in;
layout(binding = 0) buffer Out { float results[]; };
shared float tile[8];
void main() {
  uint own = gl_LocalInvocationIndex;
  tile[own] = gl_GlobalInvocationID.x;
  barrier();
  Pair p = Pair(vec2(0.1, -1), int[](0, 0));
  for (int i = 0; i < 2; i++) {
    if (i == 0 && own == 1) continue;
    p.n[i] = int(twice(tile[7 - own]));
  }
  results[own] = p.n[1];
}`,
  };
  const found = await traced(files, ofInvocation(9));
  assert.deepEqual(lines(found.traces[0]), [
    "9 own = 1",
    "10 tile[1] = 9",
    "11 barrier()",
    "12 p = {v: (0.1, -1), n: [0, 0]}",
    "13 i = 0; turn 1",
    "14 condition is true; continues",
    "13 i = 1; turn 2",
    "14 condition is false",
    "15 reads tile[6] = 14; calls twice(14)",
    ">2 x = 14",
    ">3 returns 28",
    "15 p.n[1] = 28",
    "13 i = 2; loop ends after 2 turns",
    "17 results[1] = 28",
  ]);
  assert.match(found.traces[0].steps[9].at.file, /part\.glsl$/);
  assert.deepEqual(lines(narrowTraces(found, ["p.n"]).traces[0]), [
    "12 p = {v: (0.1, -1), n: [0, 0]}",
    "13 turn 2",
    "15 p.n[1] = 28",
  ]);
  assert.throws(() => narrowTraces(found, ["tiles"]), /no variable "tiles"/);
});

test("WGSL and assembly have lines too", async () => {
  const wgsl = `@group(0) @binding(0) var<storage, read_write> results: array<u32>;
@compute @workgroup_size(1) fn main(@builtin(global_invocation_id) id: vec3u) {
  let step = id.x + 2;
  var sum = 0u;
  while sum < 4 {
    sum += step;
  }
  results[id.x] = sum;
}`;
  const { traces } = await traced({ "scene.yaml": dispatchScene("cs.wgsl"), "cs.wgsl": wgsl }, ofInvocation(1));
  assert.deepEqual(lines(traces[0]), [
    "3 step = 3",
    "4 sum = 0",
    "5 turn 1",
    "6 sum = 3",
    "5 turn 2",
    "6 sum = 6",
    "5 loop ends after 2 turns",
    "8 results[1] = 6",
  ]);

  const assembly = `OpCapability Shader
OpMemoryModel Logical GLSL450
OpEntryPoint GLCompute %main "main"
OpExecutionMode %main LocalSize 1 1 1
%void = OpTypeVoid %signature = OpTypeFunction %void %int = OpTypeInt 32 1 %six = OpConstant %int -6
%main = OpFunction %void None %signature %start = OpLabel
%square = OpIMul %int %six %six
OpReturn
OpFunctionEnd`;
  const assembled = await traced({ "scene.yaml": dispatchScene("cs.spvasm"), "cs.spvasm": assembly }, ofInvocation(0));
  assert.deepEqual(lines(assembled.traces[0]), ["7 %square = OpIMul → 36", "8 returns"]);
});

const SAMPLING = `void main() {
  if (gl_FragCoord.x < 1) discard;
  color = texture(picture, uv) + dFdy(uv.y);
}`;

test("a pixel's trace has the derivatives and the level of its quad, and leaves out what a test rejected", async () => {
  const files = drawFiles(SAMPLING, { instances: 2 });
  const { traces, untraced } = await traced(files, ofPixel([1, 0]));
  // 256 texels lie across 64 pixels.
  assert.deepEqual(traces.map(lines), [
    [
      "7 condition is false",
      "8 samples picture at (0.0234375, 0.0078125), level 2 → (0, 0, 0, 0); dFdy → 0.015625; color = (0.015625, 0.015625, 0.015625, 0.015625)",
    ],
  ]);
  assert.equal(untraced.rejected, 1);
  const discarded = await traced(files, ofPixel([0, 0], 0));
  assert.deepEqual(
    discarded.traces.map((each) => [each.invocation.instance, each.end, ...lines(each)]),
    [0, 1].map((instance) => [instance, "discarded", "7 condition is true; discards"]),
  );
});

test("a failed expectation names a command, and that traces its first wrong pixel", () =>
  inWorkspace(
    drawFiles("void main() { color = vec4(uv.x > 0.5 && uv.y > 0.25); }", {
      rest: "expect: [{ image: color, equals: [0, 0, 0, 0] }]",
    }),
    async ({ folder }) => {
      const { stderr } = await runCli(folder, ["render", "scene.yaml"]);
      const [, command] = /first wrong pixel: rastrum (.*)/.exec(stderr);
      const { status, stdout } = await runCli(folder, [...command.split(" "), "--json"]);
      const [{ invocation, outputs }] = JSON.parse(stdout).traces;
      assert.deepEqual([status, invocation.x, invocation.y, outputs[0].value], [0, 32, 16, [1, 1, 1, 1]]);
    },
  ));
