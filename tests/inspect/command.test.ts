import assert from "node:assert/strict";
import { test } from "node:test";
import { PROJECT, runCli } from "../support/run-cli.ts";

const SCENE = `frames: 2
images: { color: { extent: [8, 4] } }
buffers: { copy: { size: 128 } }
shaders:
  vs:
    stage: vertex
    glsl: |
      #version 450
      layout(push_constant) uniform Constants { float depth; };
      void main() { gl_Position = vec4(gl_VertexIndex & 1, gl_VertexIndex >> 1, 0.5 / depth, 1); }
pipelines: { plain: { vertex: vs } }
commands:
  - beginRendering: { colorAttachments: [{ image: color, clearValue: [0, 0, 1, 1] }] }
  - bindPipeline: plain
  - repeat:
      count: 2
      commands:
        - pushConstants: { values: { depth: i * frame } }
        - draw: 3
  - endRendering
  - copyImageToBuffer: { srcImage: color, dstBuffer: copy }
`;

const inspect = (...flags) => runCli(PROJECT, ["inspect", "-", ...flags], { input: SCENE });

test("the listing has each operation with its line, and state only where it changes", async () => {
  const { stdout, status } = await inspect();
  assert.equal(status, 0);
  assert.equal(
    stdout,
    `Frame 1 of 0 to 1

line  draw  command            arguments
  13        beginRendering     8×4 at 0,0
              · color 0        "color" r8g8b8a8_unorm, clear to (0, 0, 1, 1), store
  19     0    draw             3 vertices  [i = 0]
                · pipeline     "plain": vertex "vs"
                · topology     triangle_list
                · viewport     8×4 at 0,0, depth 0 to 1
                · scissor      8×4 at 0,0
                · polygons     fill, cull none, front is counter_clockwise
                · push depth   0
  19     1    draw             3 vertices  [i = 1]
                · push depth   1
  20        endRendering
  21        copyImageToBuffer  "color" → "copy" in rows of 8, 8×4×1 texels
`,
  );
});

test("--json gives a draw of the chosen frame, with infinities spelt out", async () => {
  const { frame, at, iteration, vertex } = JSON.parse(
    (await inspect("--draw", "1", "--vertex", "2", "--frame", "0", "--json")).stdout,
  );
  assert.deepEqual([frame, at.line, iteration], [0, 19, "i = 1"]);
  assert.deepEqual(vertex.outputs, [{ name: "gl_Position", value: [0, 1, "Infinity", 1] }]);
});

test("--pixel names the line and the iteration of each draw", async () => {
  assert.match(
    (await inspect("--pixel", "4,2")).stdout,
    /draw 1 +line 19 \(i = 1\) +primitive 0, depth 0.5\n +passed, and wrote no colour/,
  );
});

for (const [flags, message] of [
  ["--draw 2", "there is no --draw 2: the frame has 0 to 1"],
  ["--frame 2", "there is no --frame 2: the scene has 0 to 1"],
  ["--vertex 0", "--vertex needs --draw"],
  ["--draw 0 --pixel 1,1", "cannot go together"],
  ["--pixel 1", "--pixel takes a column and a row"],
]) {
  test(`${flags} is refused`, async () => {
    const { status, stdout, stderr } = await inspect(...flags.split(" "));
    assert.deepEqual([status, stdout], [2, ""]);
    assert.ok(stderr.includes(message), stderr);
  });
}

test("the kernels are listed, and one is printed before and after its masks", async () => {
  const { stdout: list } = await inspect("--kernels");
  const numberOf = (name) => [...list.matchAll(/^ *(\d+) +(\w+)$/gm)].findLast((row) => row[2] === name)[1];
  const [shader, structured, flat, missing] = await Promise.all(
    [[numberOf("shadeVertices")], [numberOf("move")], [numberOf("move"), "--flat"], ["999"]].map((rest) =>
      inspect("--kernel", ...rest),
    ),
  );
  assert.match(shader.stdout, /^kernel shadeVertices, 4 lanes \{$.*= fdivLoose 0\.5f, %\d+ +; uniform$/ms);
  assert.deepEqual(
    [structured, flat].map(({ stdout }) => [/divergent/.test(stdout), / = any /.test(stdout)]),
    [
      [true, false],
      [false, true],
    ],
  );
  assert.equal(missing.status, 2);
});
