import assert from "node:assert/strict";
import { test } from "node:test";
import { fragmentShader, rect, renderPass } from "./pass-scene.ts";

/** One row of a 4×2 picture in which `x` is the column, beside a count of the stores that took effect. */
async function shade(body, functions = "") {
  const declarations = `layout(binding = 0) buffer Counts { int one, stores; }; ${functions}`;
  const { image, i32 } = await renderPass({
    size: [4, 2],
    vertices: rect(0, 0, 8, 8).slice(0, 3),
    fs: fragmentShader(`int x = int(gl_FragCoord.x); ${body}`, { declarations }),
    buffers: { counts: { i32: [1, 0] } },
    descriptorSets: { set: { 0: { buffer: "counts" } } },
    before: [{ bindPipeline: "main" }, { bindDescriptorSets: ["set"] }],
  });
  return { row: image("color").red()[0], stores: i32("counts")[1] };
}

/** Sets `sum` to 10x in a loop, which a lane that had ended would not run. */
const TENFOLD = "float sum = 0; for (int i = 0; i < 10 * one; i++) sum += x;";

test("a discarded fragment goes on for its neighbours' derivatives, without effects", async () => {
  const rest = `${TENFOLD} result = vec4(dFdx(sum)); atomicAdd(stores, 1);`;
  for (const [discard, functions] of [
    ["if (x == 0) discard;"],
    ["if (x != 0) x *= one; else discard;"],
    ["dropIf(x == 0);", "void drop() { discard; } void dropIf(bool c) { if (c) drop(); }"],
    ["switch (x) { case 0: discard; case 1: x *= one; }"],
    ["for (int i = 0; i < one; i++) { if (x == i) discard; }"],
  ]) {
    assert.deepEqual(await shade(`${discard} ${rest}`, functions), { row: [0, 10, 10, 10], stores: 6 }, discard);
  }
});

test("a discard still ends a loop that would never end", async () => {
  for (const body of [
    "if (x == 0) discard; int n = x; while (n != 1) n -= x > 1 ? one : 0;",
    "for (int n = 0; ; n += one) { if (x == 0 && n == 3) discard; if (x > 0 && n == 5) break; }",
  ]) {
    assert.deepEqual((await shade(`${body} result = vec4(1 + 0 * dFdx(float(x)));`)).row, [0, 1, 1, 1]);
  }
});
