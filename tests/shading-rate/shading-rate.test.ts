import assert from "node:assert/strict";
import { test } from "node:test";
import { summarizeProfile } from "../../src/render/record-profile.ts";
import { dice, times } from "../support/dice.ts";
import { STANDARD_SAMPLES } from "../support/raster-model.ts";
import { assertImage, fragment, raw, render, vertex } from "../support/render-scene.ts";

const TEXEL = 16;
const [WIDTH, HEIGHT] = [128, 64];

/** Each entry with its width, height and invocations, as the specification's table has them. */
const RATES = [
  ["1_invocation_per_2x2_pixels", 2, 2, 1],
  ["no_invocations", 1, 1, 0],
  ["1_invocation_per_pixel", 1, 1, 1],
  ["1_invocation_per_2x1_pixels", 2, 1, 1],
  ["1_invocation_per_1x2_pixels", 1, 2, 1],
  ["1_invocation_per_4x2_pixels", 4, 2, 1],
  ["1_invocation_per_2x4_pixels", 2, 4, 1],
  ["1_invocation_per_4x4_pixels", 4, 4, 1],
  ["2_invocations_per_pixel", 1, 1, 2],
  ["4_invocations_per_pixel", 1, 1, 4],
  ["16_invocations_per_pixel", 1, 1, 16],
];
const PALETTE = RATES.map(([name]) => name);

/** The image is smaller than the pass, and has a texel that the palette lacks. */
const [COLUMNS, ROWS] = [7, 3];
const TEXELS = times(COLUMNS * ROWS, (i) => (i === 20 ? 200 : i % RATES.length));

/** A fragment has at most 16 samples. */
const SHRUNK = {
  2: { "4,4": [4, 2] },
  4: { "4,4": [2, 2], "4,2": [2, 2], "2,4": [2, 2] },
  8: { "4,4": [2, 1], "4,2": [2, 1], "2,4": [2, 1], "2,2": [2, 1] },
};

function rateAt(x, y, samples = 1) {
  const [column, row] = [x, y].map((pixel) => Math.floor(pixel / TEXEL));
  const [, ...base] = RATES[column < COLUMNS && row < ROWS ? TEXELS[row * COLUMNS + column] : 0] ?? RATES[2];
  const [width, height] = SHRUNK[samples]?.[base.slice(0, 2)] ?? base;
  const [left, top] = [x - (x % width), y - (y % height)];
  return { width, height, left, top, invocations: Math.min(base[2], samples) };
}

const VERTEX = vertex(`
  layout(binding = 0) readonly buffer Corners { vec4 corners[]; };
  layout(location = 0) out vec2 place;
  layout(location = 1) flat out int triangle;
  void main() {
    place = corners[gl_VertexIndex].xy;
    triangle = gl_VertexIndex / 3 + 1;
    gl_Position = vec4(2.0 * place / vec2(${WIDTH}, ${HEIGHT}) - 1.0, corners[gl_VertexIndex].z, 1);
  }`);
const WHOLE = [
  [0, 0, 0.5, 0],
  [2 * WIDTH, 0, 0.5, 0],
  [0, 2 * HEIGHT, 0.5, 0],
];

function randomTriangles(count) {
  const { real } = dice(count);
  return times(count, () => {
    const [x, y] = [real(0, WIDTH), real(0, HEIGHT)];
    return times(3, () => [x + real(-25, 25), y + real(-25, 25), real(0.1, 0.9), 0]);
  }).flat();
}

function draw(body, options = {}) {
  const { samples = 1, corners = WHOLE, state = {}, before = [{ bindShadingRateImage: "rates" }], device } = options;
  const extent = [WIDTH, HEIGHT];
  const code = `#extension GL_NV_shading_rate_image : require
    layout(location = 0) ${options.qualifier ?? ""} in vec2 place;
    layout(location = 1) flat in int triangle;
    layout(location = 0) out vec4 color;
    void main() { ${body} }`;
  const scene = {
    buffers: { corners: raw(Float32Array.from(corners.flat())) },
    images: {
      color: { format: "r32g32b32a32_sfloat", extent, samples },
      depth: { format: "d32_sfloat_s8_uint", extent, samples },
      rates: { format: "r8_uint", extent: [COLUMNS, ROWS], data: { u8: TEXELS } },
    },
    shaders: { vertex: VERTEX, fragment: fragment(code) },
    pipelines: {
      p: {
        vertex: "vertex",
        fragment: "fragment",
        viewport: { shadingRateImageEnable: true, shadingRatePalettes: [PALETTE] },
        ...state,
      },
    },
    descriptorSets: { set: { 0: { buffer: "corners" } } },
    queryPools: { pool: { queryType: "pipeline_statistics", pipelineStatistics: "fragment_shader_invocations" } },
    commands: [
      {
        beginRendering: {
          colorAttachments: "color",
          depthAttachment: { image: "depth", clearValue: 1 },
          stencilAttachment: "depth",
        },
      },
      { bindPipeline: "p" },
      { bindDescriptorSets: "set" },
      ...before,
      { beginQuery: "pool" },
      { draw: corners.length },
      { endQuery: "pool" },
      "endRendering",
    ],
  };
  return render(scene, { profile: true, ...device });
}

const NOTHING = [0, 0, 0, 0];
const UNRATED = { viewport: {} };
const sumOverPixels = (value) =>
  times(WIDTH * HEIGHT, (i) => value(i % WIDTH, Math.floor(i / WIDTH))).reduce((a, b) => a + b);

test("a fragment has the centre and the size of its block", async () => {
  const { image } = await draw("color = vec4(gl_FragCoord.xy, gl_FragmentSizeNV);");
  assertImage(image("color"), (x, y) => {
    const { width, height, left, top, invocations } = rateAt(x, y);
    return invocations ? [left + width / 2, top + height / 2, width, height] : NOTHING;
  });
});

test("inputs are interpolated at that centre, and derivatives span a fragment", async () => {
  const { image } = await draw("color = vec4(place, dFdx(place.x), dFdyCoarse(gl_FragCoord.y));");
  const wanted = (x, y) => {
    const { width, height, left, top, invocations } = rateAt(x, y);
    return invocations ? [left + width / 2, top + height / 2, width, height] : NOTHING;
  };
  assertImage(image("color"), wanted, 1e-4);
});

for (const samples of [1, 2, 4, 8]) {
  test(`with ${samples} samples, the shader runs as often as the rates say, each time for its share`, async () => {
    const body = "color = vec4(gl_FragmentSizeNV, gl_InvocationsPerPixelNV, gl_SampleMaskIn[0]);";
    const { image, frame, query } = await draw(body, { samples });
    assertImage(image("color"), (x, y, sample) => {
      const { width, height, invocations } = rateAt(x, y, samples);
      const share = (width * height * samples) / invocations;
      return invocations ? [width, height, invocations, (2 ** share - 1) << (sample - (sample % share))] : NOTHING;
    });
    const wanted = sumOverPixels((x, y) => {
      const { width, height, invocations } = rateAt(x, y, samples);
      return invocations / (width * height);
    });
    const { fragmentsShaded, fragmentsRejected } = summarizeProfile(frame).counts;
    assert.deepEqual([fragmentsShaded, query("pool").values[0], fragmentsRejected], [wanted, wanted, 0]);
  });
}

test("an invocation of one sample lies at that sample", async () => {
  const { image } = await draw("color = vec4(gl_FragCoord.xy, place);", { samples: 4 });
  const wanted = (x, y, sample) => {
    const place = [x + STANDARD_SAMPLES[4][sample][0], y + STANDARD_SAMPLES[4][sample][1]];
    return rateAt(x, y, 4).invocations === 4 ? [...place, ...place] : undefined;
  };
  assertImage(image("color"), wanted, 1e-4);
});

const COUNTING = { passOp: "increment_and_wrap", compareOp: "always" };
const TESTS = {
  depthTestEnable: true,
  depthWriteEnable: true,
  stencilTestEnable: true,
  front: COUNTING,
  back: COUNTING,
};

for (const [samples, body] of [
  [1, "color = vec4(triangle);"],
  [4, "color = vec4(triangle);"],
  [2, "if (triangle % 3 == 0) discard; color = vec4(triangle);"],
]) {
  test(`coverage, depth and stencil stay per sample: ${samples} samples, ${body}`, async () => {
    const common = { samples, corners: randomTriangles(150) };
    const plain = await draw(body, { ...common, state: { depthStencil: TESTS, ...UNRATED } });
    const counts = [];
    for (const device of [{}, { threads: 3, binBytes: 1 << 16 }]) {
      const rated = await draw(body, { ...common, state: { depthStencil: TESTS }, device });
      counts.push(rated.query("pool").values[0]);
      for (const [name, aspect, untouched] of [
        ["color", "color", NOTHING],
        ["depth", "depth", [1]],
        ["depth", "stencil", [0]],
      ]) {
        const [found, wanted] = [rated, plain].map(({ image }) => image(name, { aspect }));
        const at = (x, y, sample) => found.at(x, y, sample).slice(0, untouched.length);
        assertImage({ ...found, at }, (x, y, sample) =>
          rateAt(x, y).invocations ? wanted.at(x, y, sample).slice(0, untouched.length) : untouched,
        );
      }
    }
    assert.equal(counts[0], counts[1]);
  });
}

const SLANTED = [
  [3.3, 1.2, 0.5, 0],
  [125.1, 9.7, 0.5, 0],
  [20.6, 62.4, 0.5, 0],
];

/** The covered pixels of a fragment, each as its number in it, row by row. */
function coveredIn(covers, { width, height, left, top }) {
  return times(width * height, (i) => i).filter((i) => covers.at(left + (i % width), top + Math.floor(i / width))[0]);
}

test("a cut fragment is shaded once, knows its samples, and has its centroid on the first", async () => {
  const covers = (await draw("color = vec4(1);", { corners: SLANTED, state: UNRATED })).image("color");
  const body = "color = vec4(place, gl_SampleMaskIn[0], 0);";
  const { image, query } = await draw(body, { corners: SLANTED, qualifier: "centroid" });
  const wanted = (x, y) => {
    const rate = rateAt(x, y);
    const { width, height, left, top, invocations } = rate;
    if (!invocations || !covers.at(x, y)[0]) return NOTHING;
    const covered = coveredIn(covers, rate);
    const [first] = covered;
    const within =
      covered.length === width * height
        ? [width / 2, height / 2]
        : [(first % width) + 0.5, Math.floor(first / width) + 0.5];
    return [left + within[0], top + within[1], covered.reduce((mask, bit) => mask | (1 << bit), 0), 0];
  };
  assertImage(image("color"), wanted, 0.01);
  const fragments = sumOverPixels((x, y) => {
    const rate = rateAt(x, y);
    return Number(rate.invocations > 0 && x === rate.left && y === rate.top && coveredIn(covers, rate).length > 0);
  });
  assert.equal(query("pool").values[0], fragments);
});

test("a written sample mask picks among a fragment's pixels, and a written depth goes to all", async () => {
  const body = "color = vec4(1); gl_SampleMask[0] = 0x9a35; gl_FragDepth = gl_FragCoord.x / 128.0;";
  const { image } = await draw(body, { state: { depthStencil: TESTS } });
  const depth = image("depth");
  assertImage({ ...depth, at: (x, y) => depth.at(x, y)[0] }, (x, y) => {
    const { width, left, top, invocations } = rateAt(x, y);
    return invocations && (0x9a35 >> ((y - top) * width + x - left)) & 1 ? (left + width / 2) / 128 : 1;
  });
});

const SIZE = "color = vec4(gl_FragmentSizeNV, gl_InvocationsPerPixelNV, 0);";

test("no image, or a null one, reads as zeros", async () => {
  for (const before of [[], [{ bindShadingRateImage: "rates" }, { vkCmdBindShadingRateImageNV: { imageView: null } }]])
    assertImage((await draw(SIZE, { before })).image("color"), () => [2, 2, 1, 0]);
});

test("commands set the palette, and turn the image on and off", async () => {
  const state = { ...UNRATED, dynamicState: ["viewport_shading_rate_palette", "shading_rate_image_enable"] };
  const palette = { setViewportShadingRatePalette: [["VK_SHADING_RATE_PALETTE_ENTRY_1_INVOCATION_PER_4X2_PIXELS_NV"]] };
  for (const [isOn, size] of [
    [true, [4, 2]],
    [false, [1, 1]],
  ]) {
    const { image } = await draw(SIZE, { state, before: [palette, { setShadingRateImageEnable: isOn }] });
    assertImage(image("color"), () => [...size, 1, 0]);
  }
});

test("sample shading multiplies the rate by the samples, and a shader that reads gl_SampleID ignores it", async () => {
  const { image } = await draw(SIZE, { samples: 2, state: { multisample: { sampleShadingEnable: true } } });
  const sizes = times(9, (i) =>
    image("color")
      .at(TEXEL * (i % COLUMNS), TEXEL * Math.floor(i / COLUMNS))
      .slice(0, 3)
      .join(""),
  );
  assert.deepEqual(sizes, ["211", "000", "112", "111", "111", "221", "221", "221", "112"]);
  const ignoring = await draw(`${SIZE} color.w = gl_SampleID;`, { samples: 2 });
  assertImage(ignoring.image("color"), (_x, _y, sample) => [1, 1, 2, sample]);
});
