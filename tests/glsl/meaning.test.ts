// What random programs leave out, because glslang gets it wrong or lacks it.
import assert from "node:assert/strict";
import { test } from "node:test";
import { checkModels, evaluate, run } from "../shader/support/run-shader.ts";

test("constants are folded in double precision, and rounded once", () =>
  checkModels(
    {
      "16777216.0 + 1.0 + 1.0": () => 16777218,
      "a + 1.0 + 1.0": (a) => a,
      "sin(1e6 + 0.01)": () => Math.sin(1e6 + 0.01),
    },
    [[16777216]],
    { from: "float" },
  ));

test("a constant matrix takes a vector's components by column, and a NaN differs from itself", async () => {
  const expressions = ["mat2(vec4(1, 2, 3, 4))[1][0]", "a != a", "vec2(a, 1) != vec2(a, 1)", "bool(a)"];
  assert.deepEqual(await evaluate(expressions, [[Number.NaN], [0]], { from: "float" }), [
    [3, 1, 1, 1],
    [3, 0, 0, 0],
  ]);
});

test("all that GLSL calls constant can size an array", () =>
  checkModels({ "t.length()": () => 3 + 7 + 6 }, [[0]], {
    from: "int",
    declarations: "float t[bitCount(7) + int(mod(17.0, 10.0)) + int(determinant(mat2(2, 0, 0, 3)))];",
  }));

test("a struct with a bool is chosen, compared and copied between layouts", async () => {
  const code = `#version 450
    struct S { bool on; float x[2]; };
    layout(binding = 0, std140) uniform A { S a, b; };
    layout(binding = 1, std430) buffer B { S copy, chosen; bool same; };
    void main() { copy = a; chosen = a.on ? b : a; same = copy == a; }`;
  const given = new Int32Array(24);
  for (const [word, value] of [
    [0, 7],
    [4, 10],
    [8, 11],
    [16, 20],
    [20, 21],
  ])
    given[word] = 0x3f000000 + value;
  const { buffers } = await run(code, { count: 1, buffers: [given, new Int32Array(7)] });
  assert.deepEqual(
    [...buffers[1]].map((word) => word & 0xff),
    [1, 10, 11, 0, 20, 21, 1],
  );
});

test("specialization reaches expressions, array sizes and the workgroup's size", async () => {
  const code = `#version 450
    layout(local_size_x_id = 0) in;
    layout(constant_id = 1) const int N = 1;
    const uint M = N > 2 ? gl_WorkGroupSize.x * uint(N) : 1u;
    const int TABLE[] = { 5, 6, 7, 8 }, CHOSEN = TABLE[N];
    shared int tile[M + 1u];
    layout(binding = 0) buffer B { int lengths[]; };
    void main() { float own[N << 1]; lengths[0] = tile.length(); lengths[1] = own.length() + CHOSEN; }`;
  const specialization = new Map([
    [0, 4],
    [1, 3],
  ]);
  const { buffers } = await run(code, { count: 4, buffers: [new Int32Array(2)], specialization });
  assert.deepEqual([...buffers[0]], [13, 6 + 8]);
});

test("macros follow the rules of C", () =>
  checkModels(
    { "JOIN(1, TWO)": () => 12, "PASTE(a, )": (a) => a, a: (a) => a, "CALL(TWICE)": () => 6, LINE: () => 71 },
    [[5]],
    {
      from: "int",
      declarations: `
      #define TWO 2
      #define PASTE(x, y) x ## y
      #define JOIN(x, y) PASTE(x, y)
      #define a a
      #define TWICE(x) (2 * \\
        x)
      #define CALL(f) f(3)
      #if defined(TWO) && TWO * 2 == 4 || 1 / 0
      #line 70
      #endif
      const int LINE = __LINE__;`,
    },
  ));
