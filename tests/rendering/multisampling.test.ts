import { test } from "node:test";
import { times } from "../support/dice.ts";
import { covers, STANDARD_SAMPLES, toSrgb } from "../support/raster-model.ts";
import { assertImage } from "../support/render-scene.ts";
import { DEPTH_TEST, fragmentShader, paint, point, rect, renderPass } from "./pass-scene.ts";

const atItsPlace = (x, y) => ({ color: [x, y, 0, 1] });
const SQUARE = rect(0, 0, 8, 8, atItsPlace);
const TRIANGLE = [
  [0.25, 0.5],
  [2, 7.75],
  [7.5, 1.25],
].map(([x, y]) => point(x, y, atItsPlace(x, y)));
const mean = (numbers) => numbers.reduce((a, b) => a + b) / numbers.length;
const coverage = (samples, x, y) =>
  STANDARD_SAMPLES[samples].map(([dx, dy]) => Number(covers(TRIANGLE, x + dx, y + dy)));
const RESOLVED = (format, size = [8, 8]) => ({ format, images: { resolved: { format, extent: size } } });

for (const samples of [2, 4, 8]) {
  test(`a resolve averages ${samples} samples, in the pass or by resolveImage`, async () => {
    const result = await renderPass({
      samples,
      vertices: TRIANGLE,
      fs: fragmentShader("result = vec4(1);"),
      format: "r32_sfloat",
      images: Object.fromEntries(["fused", "later"].map((name) => [name, { format: "r32_sfloat", extent: [8, 8] }])),
      color: { resolveImage: "fused" },
      after: [{ resolveImage: { srcImage: "color", dstImage: "later" } }],
    });
    for (const name of ["fused", "later"]) assertImage(result.image(name), (x, y) => mean(coverage(samples, x, y)));
  });

  test(`gl_SampleID makes the shader run at each of ${samples} standard positions`, async () => {
    const fs = fragmentShader("result = vec4(gl_SamplePosition, gl_SampleID, gl_SampleMaskIn[0]);");
    const wanted = (_x, _y, sample) => [...STANDARD_SAMPLES[samples][sample], sample, 1 << sample];
    assertImage(await paint({ samples, vertices: SQUARE, fs }), wanted);
  });
}

const atSample = (x, y, sample) => [x + STANDARD_SAMPLES[4][sample][0], y + STANDARD_SAMPLES[4][sample][1], 0, 1];
const atCentre = (x, y) => [x + 0.5, y + 0.5, 0, 1];

for (const [name, body, qualifier, multisample, wanted] of [
  ["a varying is taken at the pixel's centre", undefined, "", {}, atCentre],
  ["a `sample` varying is taken at each sample", undefined, "sample", {}, atSample],
  [
    "sample shading takes it at each sample",
    undefined,
    "",
    { sampleShadingEnable: true, minSampleShading: 1 },
    atSample,
  ],
  [
    "interpolateAtSample takes it at one",
    "result = interpolateAtSample(color, 2);",
    "",
    {},
    (x, y) => atSample(x, y, 2),
  ],
  [
    "interpolateAtOffset takes it anywhere",
    "result = interpolateAtOffset(color, vec2(0.25, -0.5));",
    "",
    {},
    (x, y) => [x + 0.75, y, 0, 1],
  ],
]) {
  test(name, async () => {
    const fs = fragmentShader(body, { qualifier });
    assertImage(await paint({ samples: 4, vertices: SQUARE, fs, pipeline: { multisample } }), wanted, 1e-5);
  });
}

test("a centroid varying is taken inside both the pixel and the triangle", async () => {
  const image = await paint({
    samples: 4,
    vertices: TRIANGLE,
    fs: fragmentShader(undefined, { qualifier: "centroid" }),
  });
  const wanted = (x, y, sample) => {
    const covered = coverage(4, x, y);
    if (!covered[sample]) return [0, 0, 0, 0];
    return covered.includes(0) ? atSample(x, y, covered.indexOf(1)) : atCentre(x, y);
  };
  assertImage(image, wanted, 1e-5);
});

test("gl_SampleMaskIn has the covered samples, even those that the depth test will reject", async () => {
  const image = await paint({
    samples: 4,
    format: "r32_sfloat",
    depth: "d32_sfloat",
    vertices: [...rect(0, 0, 8, 3.5, { z: 0.1 }), ...TRIANGLE],
    fs: fragmentShader("result = vec4(gl_SampleMaskIn[0]);"),
    pipeline: DEPTH_TEST,
  });
  const mask = (x, y) => coverage(4, x, y).reduce((bits, covered, i) => bits | (covered << i), 0);
  assertImage(image, (x, y, sample) => (y === 3 && sample >= 2 && coverage(4, x, y)[sample] ? mask(x, y) : undefined));
});

test("a sample must be in the pipeline's mask and in the shader's, to write colour or depth", async () => {
  const result = await renderPass({
    samples: 8,
    format: "r32_sfloat",
    depth: "d32_sfloat",
    vertices: rect(0, 0, 8, 8),
    fs: fragmentShader("result = color; gl_SampleMask[0] = 0x3c;"),
    pipeline: { ...DEPTH_TEST, multisample: { sampleMask: [0x96] } },
  });
  const kept = (sample) => ((0x3c & 0x96) >> sample) & 1;
  assertImage(result.image("color"), (_x, _y, sample) => kept(sample));
  assertImage(result.image("depth"), (_x, _y, sample) => (kept(sample) ? 0.5 : 1));
});

test("alpha to coverage keeps samples in proportion to alpha, and alpha to one then replaces it", async () => {
  const result = await renderPass({
    size: [5, 1],
    samples: 4,
    ...RESOLVED("r32g32b32a32_sfloat", [5, 1]),
    color: { resolveImage: "resolved" },
    vertices: times(5, (x) => rect(x, 0, 1, 1, { color: [1, 0, 0, x / 4] })).flat(),
    pipeline: { multisample: { alphaToCoverageEnable: true, alphaToOneEnable: true } },
  });
  assertImage(result.image("resolved"), (x) => [x / 4, 0, 0, x / 4]);
});

test("sRGB is resolved in linear light, and integers take sample 0", async () => {
  const common = { samples: 4, vertices: TRIANGLE, color: { resolveImage: "resolved" } };
  const srgb = await renderPass({ ...common, ...RESOLVED("r8_srgb"), fs: fragmentShader("result = vec4(1);") });
  assertImage(srgb.image("resolved"), (x, y) => toSrgb(mean(coverage(4, x, y))), 0.6 / 255);
  const integer = await renderPass({
    ...common,
    ...RESOLVED("r16_uint"),
    fs: fragmentShader("result = 7;", { type: "uint" }),
  });
  assertImage(integer.image("resolved"), (x, y) => 7 * coverage(4, x, y)[0]);
});

test("depth is kept for each sample, and resolves in every mode", async () => {
  const depthAt = (x, y) => x / 16 + y / 32;
  const modes = {
    sample_zero: ([first]) => first,
    average: mean,
    min: (all) => Math.min(...all),
    max: (all) => Math.max(...all),
  };
  for (const [resolveMode, combine] of Object.entries(modes)) {
    const result = await renderPass({
      samples: 4,
      depth: "d32_sfloat",
      images: { resolved: { format: "d32_sfloat", extent: [8, 8] } },
      rendering: { depthAttachment: { image: "depth", clearValue: 1, resolveImage: "resolved", resolveMode } },
      vertices: rect(0, 0, 8, 8, (x, y) => ({ z: depthAt(x, y) })),
      pipeline: DEPTH_TEST,
    });
    assertImage(
      result.image("resolved"),
      (x, y) => combine(times(4, (i) => depthAt(...atSample(x, y, i)))),
      1e-6,
      resolveMode,
    );
  }
});
