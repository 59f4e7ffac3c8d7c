import assert from "node:assert/strict";
import { test } from "node:test";
import { createRenderer } from "../../src/mod.ts";
import { assertFindings, compute, drawing } from "./support.ts";

test("accesses out of bounds are found in buffers, arrays, vectors and images", async () => {
  const findings = await assertFindings(
    compute(`float table[3] = float[](source[0], 2, 3);
      if (i == 3) result[0] = source[i + 1]; // finds out-of-bounds 1
      if (i == 3) result[1] = table[i]; // finds out-of-bounds 1
      if (i == 0) result[2] = vec2(source[0], 1)[int(i) - 1]; // finds out-of-bounds 1
      if (i < 2) result[1023 + i] = 1; // finds out-of-bounds 2
      imageStore(picture, ivec2(i + 1, 0), vec4(1)); // finds out-of-bounds 1`),
  );
  const said = findings.map(({ message, invocation }) => `${message} (${invocation})`).join("\n");
  assert.match(said, /read of "source".* 4 bytes past the end.*\(invocation 3,0,0\)/);
  assert.match(said, /index 3 is out of bounds of "table", which has 3 elements/);
  assert.match(said, /index -1 /);
});

test("reads of what was never written are found in variables, shared memory, buffers and images", () =>
  assertFindings(
    compute(
      `float sum, large[100];
      if (i > 0) sum = 0;
      large[i] = 1;
      if (i < 3) tile[i] = 1;
      barrier();
      result[i] = sum; // finds never-written 1
      result[4 + i] = large[2 * i]; // finds never-written 3
      result[8 + i] = tile[3 - i]; // finds never-written 1
      if (i == 1) result[12] += 1; // finds never-written 1
      atomicAdd(counter, 1);
      if (i == 2) result[14] = gain; // finds never-written 1
      if (i == 3) result[13] = imageLoad(picture, ivec2(0)).r; // finds never-written 1`,
      { globals: "shared float tile[4]; layout(push_constant) uniform Pushed { float gain; };" },
    ),
  ));

test("a NaN or an infinity is reported where it arose, and not where it went", async () => {
  const findings = await assertFindings(
    compute(
      `float x = source[i] - 1;
      vec3 way = normalize(vec3(x)); // finds not-finite 1
      float lit = max(dot(way, vec3(1)), 0.0);
      float huge = exp2(40 * x) * 1e10; // finds not-finite 1
      result[i] = lit;
      result[4 + i] = huge;
      result[8 + i] = twice(x - 1);
      result[12 + i] = pow(x - 2, 2); // finds not-finite 2
      if (i == 1) result[20] = sqrt(-1.0); // finds not-finite 1
      result[16 + i] = 7 / int(x); // finds not-finite 1`,
      { globals: "float twice(float x) { return 2 * log(x); } // finds not-finite 2" },
    ),
  );
  assert.match(findings.map(({ message }) => message).join("\n"), /normalize\(\) gives a NaN/);
});

test("a value that is never used is no finding", () =>
  assertFindings(
    compute(
      `float x = source[i] - 2, root = sqrt(x), beyond = source[i + 1], blank;
      vec4 half_;
      half_.xy = vec2(x);
      vec4 copy = half_;
      tile[i] = beyond;
      barrier();
      result[i] = (x > 0 ? root : 0) + mix(beyond, 0.0, i == 3) + copy.y + tile[i / 2];
      result[4 + i] = isnan(root) ? 0 : root;
      result[8 + i] = root != root ? 0 : root;
      result[12 + i] = min(1 / abs(x), 10.0) + float(1 / x > 3) + exp(-1 / abs(x));
      if (i < 3 && beyond > 0) result[16 + i] = 1;
      if (x > 100) result[20 + i] = blank;`,
      { globals: "shared float tile[4];" },
    ),
  ));

test("a taint goes through shared memory to the invocation that uses it", async () => {
  const [{ invocation }] = await assertFindings(
    compute("tile[i] = source[i + 1]; // finds out-of-bounds 1\nbarrier();\nresult[i] = tile[3 - i];", {
      globals: "shared float tile[4];",
    }),
  );
  assert.equal(invocation, "invocation 0,0,0");
});

test("races on shared memory are found in either order, and barriers and atomics end them", () =>
  assertFindings(
    compute(
      `tile[own] = 1;
      if (own == 0) total = 0;
      barrier();
      float next = tile[(own + 1) % 4];
      tile[own] = next; // finds race 4
      barrier();
      atomicAdd(total, 1);
      flag = 1;
      barrier();
      tile[own] = total + flag;
      result[i] = tile[own ^ 1]; // finds race 4
      barrier();
      flag = own; // finds race 3`,
      { globals: "shared float tile[4]; shared uint total, flag;" },
    ),
  ));

test("on a buffer, a barrier orders a workgroup and no more", () =>
  assertFindings(
    compute(
      `result[i] = i;
      barrier();
      result[100 + i] = result[i ^ 1];
      if (i >= 4) result[200 + i] = result[i - 4]; // finds race 4
      if (own == 0) source[0] += 1; // finds race 1`,
      { groups: 2 },
    ),
  ));

test("derivatives are found under a branch that parts a quad, and after a discard", () =>
  assertFindings(
    drawing(`color = vec4(0);
      if (pixel.x < 4) color.r = dFdx(uv.x);
      if (pixel.x < 3) color.g = fwidth(uv.x); // finds divergence 8
      if (pixel.y == 0 && pixel.x > 3) color.b = texture(tiles, uv).r; // finds divergence 4
      if (pixel.y == 0) color.b += textureLod(tiles, uv, 0).r;
      if (pixel == ivec2(7)) discard;
      color.a = dFdy(uv.y); // finds divergence 3`),
  ));

test("outputs, mip levels and attachments that were never written are found", () =>
  assertFindings(
    drawing(
      "color.rgb = vec3(uv, 0); // finds never-written 64\nif (textureLod(tiles, uv, 1).r > 0) discard; // finds never-written 64",
      {
        pass: "depth } # finds never-written 1",
      },
    ).replace("depthTestEnable: true", "depthTestEnable: true, depthCompareOp: less_or_equal"),
  ));

test("findings are the same for any threads and target", async () => {
  const scenes = [
    drawing("color = vec4(0, 1 / (uv.y - uv.y), 0, 1); // finds not-finite 16900", {
      side: 130,
      vertex:
        "unread = log(-uv.x); if (gl_VertexIndex == 1) gl_Position.z = uv[gl_VertexIndex + 1] * 0; // finds out-of-bounds 1",
    }),
    compute("result[(i + 1) % 640] = i; barrier(); source[i % 3] = result[i];", { size: 64, groups: 10 }),
  ];
  const results = [];
  for (const options of [{ threads: 1, target: "wasm" }, { threads: 3 }]) {
    const renderer = createRenderer(options);
    const { report } = await renderer.render({ text: scenes[1] }, { sanitize: true });
    results.push([await assertFindings(scenes[0], renderer), report.findings]);
    await renderer.close();
  }
  assert.equal(results[0][0].at(-1).invocation, "pixel 0,0, primitive 0");
  assert.ok(results[0][1].some(({ kind }) => kind === "race"));
  assert.deepEqual(results[1], results[0]);
});
