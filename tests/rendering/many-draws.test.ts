import assert from "node:assert/strict";
import { test } from "node:test";
import { unpack } from "../../src/commands/draw-run.ts";
import { times } from "../support/dice.ts";
import { vertex } from "../support/render-scene.ts";
import { ADD, point, renderPass } from "./pass-scene.ts";

const vs = vertex(`layout(push_constant) uniform P { float row, shade; };
  layout(location = 0) in vec4 position; layout(location = 0) out vec4 color;
  void main() { gl_Position = position + vec4(0, row / 2, 0, 0); gl_PointSize = 1; color = vec4(shade + gl_InstanceIndex); }`);

/** Four rows of 50 points. `draw` may use `x` and `y`. */
const points = (draw, columns = 50) =>
  renderPass({
    size: [50, 4],
    vs,
    vertices: times(50, (x) => point(x + 0.5, 0.5)),
    pipeline: { inputAssembly: { topology: "point_list" }, ...ADD },
    commands: [
      {
        repeat: {
          count: 4,
          as: "y",
          commands: [
            { pushConstants: { values: { row: "y" } } },
            {
              repeat: {
                count: columns,
                as: "x",
                commands: [{ pushConstants: { values: { shade: "x" } } }, { draw }, { draw }],
              },
            },
          ],
        },
      },
    ],
  });

test("draws that are packed keep their counts, their push constants and their turns", async () => {
  const { image, program } = await points({ vertexCount: 1, firstVertex: "x", firstInstance: "100 * y" });
  assert.deepEqual(
    image("color").red(),
    times(4, (y) => times(50, (x) => 2 * (x + 100 * y))),
  );
  const packed = program.record(0);
  assert.ok(packed.length < 50);
  assert.deepEqual(
    [...unpack(packed)].flatMap(({ kind, iteration }) =>
      kind === "draw" ? [[iteration.outer.value, iteration.value]] : [],
    ),
    times(400, (i) => [Math.floor(i / 100), (i % 100) >> 1]),
  );
});

test("a warning names the turn of a packed draw", async () => {
  const { warnings } = await points({ vertexCount: 1, firstVertex: "x + 2 * y" }, 47);
  assert.match(warnings[0].message, /reads past the end of binding 0, first for vertex 50/);
  assert.match(warnings[0].notes.at(-1).message, /y = 2.*x = 46/);
});

test("more draws than one batch holds all arrive", async () => {
  const { image } = await points({ vertexCount: 1, firstVertex: "x % 50" }, 2500);
  assert.deepEqual(
    image("color").red()[3],
    times(50, (x) => 2 * 50 * (x + 1225)),
  );
});
