import assert from "node:assert/strict";
import { test } from "node:test";
import { dice, times } from "../support/dice.ts";
import { covers, interpolate, signedArea } from "../support/raster-model.ts";
import { assertImage } from "../support/render-scene.ts";
import {
  DEPTH_TEST,
  fragmentShader,
  paint,
  point,
  randomTriangle,
  rect,
  renderPass,
  vertexShader,
} from "./pass-scene.ts";

const SIZE = [90, 70];

/** Random triangles with a colour at each corner, and the one that is on top at a pixel's centre. */
function randomLayers(seed, depthRange) {
  const random = dice(seed);
  const more = () => ({ z: random.real(...depthRange), w: random.real(0.5, 4), color: times(4, () => random.real()) });
  const triangles = times(80, () => randomTriangle(random, SIZE, 150, more)).filter(
    (triangle) => Math.abs(signedArea(triangle)) > 50,
  );
  return { triangles, vertices: triangles.flat() };
}

const depthAt = (triangle, x, y) => interpolate(triangle, x, y, ({ z }) => z, false);

const COLOR_AT = {
  smooth: (triangle, x, y) => times(4, (i) => interpolate(triangle, x, y, ({ color }) => color[i])),
  noperspective: (triangle, x, y) => times(4, (i) => interpolate(triangle, x, y, ({ color }) => color[i], false)),
  flat: ([first]) => first.color,
};

for (const [qualifier, colorAt] of Object.entries(COLOR_AT)) {
  const fs = fragmentShader(undefined, { qualifier });

  test(`${qualifier} varyings follow the specification's formula`, async () => {
    for (let seed = 0; seed < 4; seed++) {
      const { triangles, vertices } = randomLayers(seed, [0, 1]);
      const wanted = (x, y) => {
        const top = triangles.findLast((triangle) => covers(triangle, x + 0.5, y + 0.5));
        return top ? colorAt(top, x + 0.5, y + 0.5) : [0, 0, 0, 0];
      };
      assertImage(await paint({ size: SIZE, vertices, fs }), wanted, 2e-5, `seed ${seed}`);
    }
  });

  test(`clipping leaves ${qualifier} varyings as they were`, async () => {
    for (let seed = 0; seed < 8; seed++) {
      const random = dice(seed);
      const triangle = [
        [-200, -20, -0.6],
        [45, 250, 0.5],
        [300, -30, 1.7],
      ].map(([x, y, z]) => point(x, y, { z, w: random.real(0.5, 4), color: times(4, () => random.real()) }));
      triangle.push(...triangle.splice(0, seed % 3));
      const wanted = (x, y) =>
        Math.abs(depthAt(triangle, x, y) - 0.5) < 0.45 ? colorAt(triangle, x + 0.5, y + 0.5) : undefined;
      assertImage(await paint({ size: SIZE, vertices: triangle, fs }), wanted, 1e-4, `seed ${seed}`);
    }
  });
}

test("gl_FragCoord has the pixel's centre, the depth and the reciprocal of w", async () => {
  const { triangles, vertices } = randomLayers(1, [0, 1]);
  const image = await paint({ size: SIZE, vertices, fs: fragmentShader("result = gl_FragCoord;") });
  const wanted = (column, row) => {
    const [x, y] = [column + 0.5, row + 0.5];
    const top = triangles.findLast((triangle) => covers(triangle, x, y));
    return top && [x, y, depthAt(top, x, y), interpolate(top, x, y, ({ w }) => 1 / w, false)];
  };
  assertImage(image, wanted, 2e-5);
});

for (const [depth, tolerance] of [
  ["d16_unorm", 2 ** -16],
  ["x8_d24_unorm_pack32", 1e-5],
  ["d32_sfloat", 1e-5],
]) {
  test(`${depth} ends with the least depth of triangles that cut through each other`, async () => {
    const { triangles, vertices } = randomLayers(2, [0, 1]);
    const result = await renderPass({ size: SIZE, depth, vertices, pipeline: DEPTH_TEST });
    const depths = (x, y) => triangles.filter((each) => covers(each, x, y)).map((each) => depthAt(each, x, y));
    assertImage(result.image("depth"), (x, y) => Math.min(1, ...depths(x + 0.5, y + 0.5)), tolerance);
  });
}

test("a triangle that is drawn again with a late depth test has the very same depth", async () => {
  const { triangles, vertices } = randomLayers(3, [-0.2, 1.2]);
  const result = await renderPass({
    size: SIZE,
    samples: 4,
    depth: "d32_sfloat",
    vertices,
    shaders: { discarding: fragmentShader("if (color.r > 2) discard; result = vec4(1);") },
    pipeline: { ...DEPTH_TEST, fragment: undefined },
    pipelines: {
      again: { fragment: "discarding", depthStencil: { ...DEPTH_TEST.depthStencil, depthCompareOp: "equal" } },
    },
    commands: [{ draw: 3 * triangles.length }, { bindPipeline: "again" }, { draw: 3 * triangles.length }],
  });
  const depth = result.image("depth");
  assertImage(result.image("color"), (x, y, sample) => (depth.at(x, y, sample)[0] < 1 ? [1, 1, 1, 1] : undefined));
});

test("derivatives are right at the edge of a triangle, where helper invocations supply them", async () => {
  const vertices = [
    [0.5, 0.5],
    [1, 7],
    [7.5, 2],
  ].map(([x, y]) => point(x, y, { color: [3 * x + 5 * y, 0, 0, 0] }));
  const fs = fragmentShader("result = vec4(dFdx(color.r), dFdy(color.r), fwidth(color.r), gl_HelperInvocation);", {
    qualifier: "smooth",
  });
  const wanted = (x, y) => (covers(vertices, x + 0.5, y + 0.5) ? [3, 5, 8, 0] : [0, 0, 0, 0]);
  assertImage(await paint({ vertices, fs }), wanted, 1e-4);
});

test("integer varyings keep bits that look like a NaN, however they were computed", async () => {
  const vs = vertexShader(
    `int looped = 0;
     for (int i = 0; i < int(inColor.r); i++) looped--;
     numbers = ivec4(-1, -int(inColor.r), looped, floatBitsToInt(inColor.r * 2.0) | 0x7f800001);`,
    "layout(location = 1) flat out ivec4 numbers;",
  );
  const fs = fragmentShader("result = numbers;", {
    type: "ivec4",
    declarations: "layout(location = 1) flat in ivec4 numbers;",
  });
  const vertices = rect(-1e5, -1e5, 2e5, 2e5, { color: [4, 0, 0, 0] });
  assertImage(await paint({ format: "r32g32b32a32_sint", vertices, vs, fs }), () => [-1, -4, -4, 0x7f800001]);
});

test("thirty-one vectors of varyings each reach their own location", async () => {
  const vs = vertexShader(
    "for (int i = 0; i < 30; i++) more[i] = inColor * float(i);",
    "layout(location = 1) out vec4 more[30];",
  );
  const fs = fragmentShader("result = color + more[int(gl_FragCoord.x)];", {
    declarations: "layout(location = 1) in vec4 more[30];",
  });
  const image = await paint({ size: [30, 2], vertices: rect(0, 0, 30, 2, { color: [1, 2, 3, 4] }), vs, fs });
  assert.deepEqual(
    times(30, (x) => image.at(x, 1)),
    times(30, (x) => [1, 2, 3, 4].map((value) => value * (x + 1))),
  );
});

test("a triangle that passes close by the eye is interpolated precisely under depth clamp", async () => {
  const corners = [
    [0.517, 0.572, 0, -0.614],
    [0.604, 0.089, 0, 0.437],
    [-1.044, 0.64, 0, 2.631],
  ];
  const image = await paint({
    size: SIZE,
    vertices: corners.map((clip) => point(0, 0, { clip, color: [clip[3], 0, 0, 0] })),
    fs: fragmentShader("result = vec4(gl_FragCoord.w, color.r, 0, 1);", { qualifier: "" }),
    pipeline: { rasterization: { depthClampEnable: true } },
  });
  // The corners lie in the plane normal · (x, y, w) = normal · first, which gives w along the ray through a pixel.
  const [first, ...others] = corners.map(([x, y, , w]) => [x, y, w]);
  const [u, v] = others.map((corner) => corner.map((value, i) => value - first[i]));
  const normal = times(3, (i) => u[(i + 1) % 3] * v[(i + 2) % 3] - u[(i + 2) % 3] * v[(i + 1) % 3]);
  const along = (vector) => vector.reduce((sum, value, i) => sum + value * normal[i], 0);
  const wanted = (x, y) => {
    const w = along(first) / along([(2 * x + 1) / SIZE[0] - 1, (2 * y + 1) / SIZE[1] - 1, 1]);
    return image.at(x, y)[3] === 1 ? [1 / w, w, 0, 1] : undefined;
  };
  assertImage(image, wanted, 2e-3);
});

test("depth clamp comes after the fragment shader, so gl_FragCoord.z is not clamped", async () => {
  const image = await paint({
    vertices: rect(0, 0, 8, 8, { z: 1.5 }),
    fs: fragmentShader("result = vec4(gl_FragCoord.z);"),
    pipeline: { rasterization: { depthClampEnable: true } },
  });
  assertImage(image, () => [1.5, 1.5, 1.5, 1.5]);
});
