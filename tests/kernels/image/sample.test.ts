import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import { choose, float, int } from "../../../src/jit/build/mod.ts";
import { ADDRESS_MODES, BORDER_COLORS, FILTERS } from "../../../src/vulkan/enums.ts";
import { assertClose } from "../../support/assert-numbers.ts";
import { fillRandomly, gatherModel, randomFrom, sampleModel } from "../../support/image-model.ts";
import { bytesOf, makeImage, viewOf } from "../../support/inline-linker.ts";
import { runTexture, runWith, samplerWith, TRILINEAR } from "./run-images.ts";

/** Each with the error that its filter may have. */
const FORMATS = {
  r8g8b8a8_unorm: 1e-4,
  b8g8r8a8_srgb: 1.8e-3,
  r8_unorm: 1e-4,
  r8g8b8_srgb: 1.8e-3,
  r8g8_snorm: 2e-5,
  r5g6b5_unorm_pack16: 2e-5,
  b10g11r11_ufloat_pack32: 2e-5,
  r16g16b16a16_sfloat: 2e-5,
  r32g32b32a32_sfloat: 2e-5,
  d24_unorm_s8_uint: 2e-5,
};
const POSITION_LENGTHS = { "1d": 1, "2d": 2, "3d": 3, cube: 3 };

const oneOf = (values) => fc.constantFrom(...values);
const three = (value) => fc.tuple(value, value, value);
const samplers = fc
  .record({
    magFilter: oneOf(FILTERS),
    minFilter: oneOf(FILTERS),
    mipmapMode: oneOf(FILTERS),
    addressModes: three(oneOf(ADDRESS_MODES)),
    borderColor: oneOf(BORDER_COLORS),
    mipLodBias: oneOf([0, -0.75, 1]),
    minLod: oneOf([0, 0, 0.75]),
    maxLod: oneOf([1000, 1000, 1.25]),
  })
  .map(samplerWith);

/** A view that leaves out the image's first level and first layer. */
function makeTexture({ format, dimension, arrayed, size: [width, height, depth], sampler }) {
  const extent = { "1d": [width], "2d": [width, height], "3d": [width, height, depth], cube: [width, width] }[
    dimension
  ];
  const layered = arrayed && dimension !== "3d";
  const layerCount = (layered ? 2 : 1) * (dimension === "cube" ? 6 : 1);
  const baseArrayLayer = dimension === "3d" ? 0 : 1;
  const mipLevels = 32 - Math.clz32(Math.max(...extent));
  const image = fillRandomly(makeImage(format, extent, { mipLevels, arrayLayers: layerCount + baseArrayLayer }));
  const view = viewOf(image, { mipLevel: 1, levelCount: mipLevels - 1, baseArrayLayer, layerCount });
  return { view, sampler, dimension, arrayed: layered };
}

const textures = (dimensions, formats = Object.keys(FORMATS)) =>
  fc.record({
    format: oneOf(formats),
    dimension: oneOf(dimensions),
    arrayed: fc.boolean(),
    size: three(fc.integer({ min: 2, max: 19 })),
    sampler: samplers,
    offset: fc.option(three(fc.integer({ min: -8, max: 7 })), { nil: undefined, freq: 2 }),
    lanes: oneOf([4, 8]),
  });

/** A level of detail and coordinates. Half of the quads stay well inside the image. */
function randomRows({ dimension, arrayed }) {
  const random = randomFrom(7);
  return Array.from({ length: 64 }, (_, i) => {
    const spread = i < 32 && dimension !== "cube" ? () => 0.4 + 0.2 * random() : () => 6 * random() - 3;
    const position = Array.from({ length: POSITION_LENGTHS[dimension] }, spread);
    return [(i < 16 ? 1.5 : 5) * random() - 1, ...position, ...(arrayed ? [4 * random() - 1] : [])].map(Math.fround);
  });
}

const explicit = ([lod, ...coordinates]) => ({ coordinates, lod: { kind: "explicit", lod } });
const check = (arbitrary, numRuns, holds) =>
  fc.assert(fc.property(arbitrary, holds), { seed: 3, numRuns, endOnFailure: true });

function assertSamples(options, tolerance, reference) {
  const texture = makeTexture(options);
  const offset = options.dimension === "cube" ? undefined : options.offset;
  const rows = randomRows(texture);
  const describe = (row) => ({ ...explicit(row), offset: offset?.map(int), reference: reference && float(reference) });
  const expected = rows.map(([lod, ...coordinates]) => sampleModel(texture, { lod, coordinates, offset, reference }));
  assertClose(runTexture(texture, rows, describe, options), expected, tolerance, options.format);
}

test("any sampler filters 1D, 2D and 3D images and arrays as the specification says", () => {
  check(textures(["1d", "2d", "2d", "3d"]), 80, (options) => assertSamples(options, FORMATS[options.format]));
});

test("half floats are filtered alike on the rows and columns of texel centres, whatever the other lanes do", () => {
  const sampler = samplerWith({ magFilter: "linear", minFilter: "linear" });
  const texture = makeTexture({ format: "r16g16b16a16_sfloat", dimension: "2d", size: [12, 10], sampler });
  const random = randomFrom(5);
  const [centre, between] = [(size) => (1.5 + Math.floor((size - 3) * random())) / size, () => 0.2 + 0.6 * random()];
  const ways = [
    [centre, between],
    [between, centre],
    [centre, centre],
  ];
  const inLine = Array.from({ length: 48 }, (_, i) => [0, ways[i % 3][0](12), ways[i % 3][1](10)].map(Math.fround));
  const found = runTexture(texture, inLine, explicit, { lanes: 8 });
  assertClose(
    found,
    inLine.map(([lod, ...coordinates]) => sampleModel(texture, { lod, coordinates })),
    2e-5,
    "in line",
  );
  const amongOthers = runTexture(
    texture,
    inLine.flatMap((row) => [row, [0, 0.31, 0.42]]),
    explicit,
    { lanes: 8 },
  );
  assert.deepEqual(
    amongOthers.filter((_, i) => i % 2 === 0),
    found,
  );
});

test("a cube is filtered across its edges, and a corner is the mean of three texels", () => {
  check(textures(["cube"], ["r32g32_sfloat"]), 8, (options) => assertSamples(options, 2e-5));
  check(textures(["cube"], ["r8g8b8a8_unorm"]), 4, (options) => assertSamples(options, 0.5 / 255));
});

test("depth is compared before it is filtered, with the reference clamped for a fixed-point format", () => {
  const comparisons = fc.tuple(oneOf(["less", "greater_or_equal", "never"]), oneOf([0.3, 0.7, 1.5]));
  check(fc.tuple(textures(["2d"], ["d16_unorm", "d32_sfloat"]), comparisons), 25, ([options, [compareOp, reference]]) =>
    assertSamples({ ...options, sampler: { ...options.sampler, compareOp } }, 2e-5, reference),
  );
});

test("a gather gives one component of four texels of the first level", () => {
  const arbitrary = textures(["2d", "cube"], ["r32g32_sfloat", "r16g16b16a16_sfloat"]);
  check(fc.tuple(arbitrary, oneOf([0, 1, 3])), 16, ([options, component]) => {
    const texture = makeTexture(options);
    const offset = options.dimension === "cube" ? undefined : options.offset;
    const rows = randomRows(texture);
    const describe = (row) => ({ ...explicit(row), offset: offset?.map(int), gather: { component } });
    const expected = rows.map(([, ...coordinates]) => gatherModel(texture, { coordinates, offset }, component));
    assertClose(
      runTexture(texture, rows, describe, options),
      expected,
      options.dimension === "cube" ? 5e-4 : 0,
      "gather",
    );
  });
});

test("a gather with four offsets takes the first texel of each footprint, of integers too", () => {
  const sampler = samplerWith({ addressModes: ["clamp_to_border", "repeat"], borderColor: "int_opaque_white" });
  const texture = makeTexture({ format: "r8g8_uint", dimension: "2d", size: [12, 10], sampler });
  const offsets = [
    [0, 0],
    [-8, 3],
    [7, -20],
    [1, 1],
  ];
  const rows = randomRows(texture);
  const describe = (row) => ({
    ...explicit(row),
    gather: { component: 1, offsets: offsets.map((pair) => pair.map(int)) },
  });
  const expected = rows.map(([, ...coordinates]) =>
    offsets.map((offset) => gatherModel(texture, { coordinates, offset }, 1)[3]),
  );
  assert.deepEqual(runTexture(texture, rows, describe, { ints: true }), expected);
});

test("unnormalised coordinates count texels", () => {
  const view = viewOf(fillRandomly(makeImage("r32_sfloat", [7, 5])));
  for (const filter of FILTERS) {
    const addressModes = ["clamp_to_edge", "clamp_to_border"];
    const sampler = samplerWith({ magFilter: filter, minFilter: filter, addressModes, unnormalizedCoordinates: true });
    const rows = randomRows({ dimension: "2d" }).map(([, s, t]) => [0, 4 * s, 4 * t]);
    const expected = rows.map(([lod, ...coordinates]) => sampleModel({ view, sampler }, { lod, coordinates }));
    assertClose(runTexture({ view, sampler }, rows, explicit), expected, 1e-6, filter);
  }
});

test("black and white stay exact under every filter", () => {
  for (const format of ["r8g8b8a8_unorm", "r8g8b8a8_srgb", "r16g16b16a16_unorm"]) {
    for (const value of [0, 1]) {
      const texture = makeTexture({ format, dimension: "2d", size: [9, 14], sampler: samplerWith(TRILINEAR) });
      bytesOf(texture.view.image).fill(255 * value);
      assert.deepEqual(new Set(runTexture(texture, randomRows(texture), explicit).flat()), new Set([value]));
    }
  }
});

test("subnormal, negative and infinite half floats are filtered like any others", () => {
  const sampler = samplerWith({ ...TRILINEAR, addressModes: ["clamp_to_edge", "clamp_to_edge"] });
  const between = (halves) => {
    const image = makeImage("r16g16_sfloat", [2, 1]);
    bytesOf(image).set(new Uint8Array(Uint16Array.from(halves).buffer));
    return runTexture({ view: viewOf(image), sampler, dimension: "1d" }, Array(4).fill([0, 0.5]), explicit)[0].slice(
      0,
      2,
    );
  };
  assert.deepEqual(between([0xbc00, 0, 0xc200, 0x7bff]), [-2, 65504 / 2]);
  assert.deepEqual(between([1, 0x8001, 3, 0x83ff]), [2 ** -23, -(2 ** -15)]);
  assert.deepEqual(between([0, 0, 0x3c00, 0x7c00]), [0.5, Infinity]);
  assert.deepEqual(between([0x7c00, 0xfc00, 0, 0xfc00]), [Infinity, -Infinity]);
});

test("no coordinate reads outside the view, in lanes that are active or not", () => {
  const wild = [NaN, Infinity, -Infinity, 3e38, -1e20, 2 ** 31, -1e-30, 0.5];
  check(textures(["1d", "2d", "3d", "cube"], ["r8_unorm"]), 30, (options) => {
    const addressModes = options.sampler.addressModes.map((mode) => mode.replace("border", "edge"));
    const sampler = { ...options.sampler, addressModes, maxAnisotropy: options.lanes / 4 };
    const { view, ...texture } = makeTexture({ ...options, sampler });
    const whole = viewOf(view.image);
    bytesOf(view.image).fill(255);
    const random = randomFrom(5);
    const rows = Array.from({ length: 256 }, () => Array.from({ length: 6 }, () => wild[Math.floor(8 * random())]));
    const write = ({ images }, [ref], [chosen, bias, ...coordinates]) => {
      const offset = options.offset && options.dimension !== "cube" ? coordinates.map(({ bits }) => bits) : undefined;
      const request = { image: ref(), sampler: ref(), coordinates, offset, lod: { kind: "implicit", bias } };
      return choose(
        chosen.gt(0),
        () => images.sample(request).slice(0, 1),
        () => [float(1).bits],
      );
    };
    const results = runWith([{ ...texture, elements: [{ view: whole, sampler }] }], rows, write, options);
    assert.deepEqual(new Set(results.flat()), new Set([1]));
  });
});

test("a level with no weight does not show, even if it is infinite and other lanes need it", () => {
  const image = makeImage("r32_sfloat", [2, 1], { mipLevels: 2 });
  bytesOf(image).set(new Uint8Array(Float32Array.of(3, 3, Infinity).buffer));
  const rows = [0, 0.5].map((lod) => [lod, 0.5, 0.5]);
  assert.equal(runTexture({ view: viewOf(image), sampler: samplerWith(TRILINEAR) }, rows, explicit)[0][0], 3);
});

test("comparing through a sampler that does not compare gives 0", () => {
  const texture = { view: viewOf(makeImage("d32_sfloat", [2, 2])), sampler: samplerWith() };
  const compared = (row) => ({ ...explicit(row), reference: float(0.5) });
  bytesOf(texture.view.image).set(new Uint8Array(Float32Array.of(0.25, 0.5, 0.75, 1).buffer));
  assert.equal(runTexture(texture, [[0, 0, 0]], compared)[0][0], 0);
});

test("results do not depend on the lane count", () => {
  const texture = makeTexture({
    format: "r8g8b8a8_srgb",
    dimension: "2d",
    size: [64, 40],
    sampler: samplerWith(TRILINEAR),
  });
  const rows = randomRows(texture).sort((a, b) => a[0] - b[0]);
  const [four, sixteen] = [4, 16].map((lanes) => runTexture(texture, rows, explicit, { lanes }));
  assert.deepEqual(sixteen, four);
});

test("a look-up gives the same bits whether it is inlined or called, for every kind of request", () => {
  const kinds = {
    implicit: ([lod, ...coordinates]) => ({ coordinates, lod: { kind: "implicit", bias: lod } }),
    explicit,
    constant: ([, ...coordinates]) => ({ coordinates, lod: { kind: "explicit", lod: float(1.25) } }),
    otherConstant: ([, ...coordinates]) => ({ coordinates, lod: { kind: "explicit", lod: float(0.5) } }),
    gradients: ([lod, s, t]) => ({ coordinates: [s, t], lod: { kind: "gradients", dx: [s, lod], dy: [lod, t] } }),
    offset: (row) => ({ ...explicit(row), offset: [int(2), row[0].toInt()], minLod: row[1] }),
    gather: (row) => ({ ...explicit(row), gather: { component: 1 } }),
  };
  const sampler = samplerWith(TRILINEAR);
  const bindings = [13, 7]
    .map((side) => makeTexture({ format: "r8g8b8a8_unorm", dimension: "2d", size: [side, 18], sampler }))
    .map((texture) => ({ ...texture, elements: [texture] }));
  const rows = randomRows(bindings[0]);
  for (const [name, describe] of Object.entries(kinds)) {
    const after =
      (earlier) =>
      ({ images }, refs, inputs) => {
        const sample = (ref, kind) => images.sample({ image: ref(), sampler: ref(), ...kind(inputs) });
        for (const kind of earlier) sample(refs[0], kind);
        return sample(refs[1], describe);
      };
    const all = Object.values(kinds);
    const [inlined, called] = [[], [...all, ...all]].map((earlier) =>
      runWith(bindings, rows, after(earlier), { lanes: 8, ints: true }),
    );
    assert.deepEqual(called, inlined, name);
  }
});
