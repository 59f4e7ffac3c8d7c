import assert from "node:assert/strict";
import { test } from "node:test";
import { float } from "../../../src/jit/build/mod.ts";
import { assertClose } from "../../support/assert-numbers.ts";
import { fillRandomly, randomFrom, sampleModel, scaleFactors } from "../../support/image-model.ts";
import { makeImage, viewOf } from "../../support/inline-linker.ts";
import { runTexture, samplerWith, TRILINEAR } from "./run-images.ts";

const SHAPES = { "1d": [64], "2d": [64, 16], "3d": [32, 8, 16], cube: [32, 32] };
/** One step of four `mipmapPrecisionBits`. */
const LOD_TOLERANCE = 1 / 16;

function makeTexture(dimension, options = {}) {
  const shape = { mipLevels: 5, arrayLayers: dimension === "cube" ? 6 : 1 };
  const view = viewOf(fillRandomly(makeImage("r32_sfloat", SHAPES[dimension], shape)));
  return { view, dimension, sampler: samplerWith({ ...TRILINEAR, ...options }) };
}

/** Positions with their changes along x and y. */
function randomQuads(length) {
  const random = randomFrom(11);
  const vector = (reach) => Array.from({ length }, () => Math.fround(reach * (2 * random() - 1)));
  return Array.from({ length: 40 }, (_, i) => [vector(1), vector(2 ** (-i / 5)), vector(2 ** (-i / 5))]);
}

const pixelsOf = ([position, dx, dy]) =>
  [0, 1, 2, 3].map((i) => position.map((c, axis) => c + (i & 1) * dx[axis] + (i >> 1) * dy[axis]));
const implicit = (coordinates) => ({ coordinates, lod: { kind: "implicit" } });
const query = (texture, rows, describe) => runTexture(texture, rows, describe, { operation: "queryLod", lanes: 8 });

function withGradients(row) {
  const [coordinates, dx, dy] = [0, 1, 2].map((i) => row.slice((i * row.length) / 3, ((i + 1) * row.length) / 3));
  return { coordinates, lod: { kind: "gradients", dx, dy } };
}

test("the level of detail is the logarithm of a pixel's longer side, from a quad or from gradients", () => {
  for (const dimension of Object.keys(SHAPES)) {
    const texture = makeTexture(dimension);
    const quads = randomQuads(dimension === "cube" ? 3 : SHAPES[dimension].length);
    const expected = quads.map(([position, ...gradients]) => {
      const lod = Math.log2(Math.max(...scaleFactors(texture, position, gradients)));
      return [Math.min(Math.max(lod, 0), 4), lod];
    });
    const forEachPixel = expected.flatMap((row) => [row, row, row, row]);
    assertClose(query(texture, quads.flatMap(pixelsOf), implicit), forEachPixel, LOD_TOLERANCE, dimension);
    assertClose(
      query(
        texture,
        quads.map((quad) => quad.flat()),
        withGradients,
      ),
      expected,
      LOD_TOLERANCE,
      dimension,
    );
  }
});

test("biases add up to at most 16, and clamps apply to the level alone", () => {
  const texture = makeTexture("2d", { mipLodBias: 1, minLod: 0.5, maxLod: 3.5, mipmapMode: "linear" });
  const quad = pixelsOf([
    [0, 0],
    [2 / 64, 0],
    [0, 0],
  ]);
  const settings = [
    [0.25, 0],
    [-9, 0],
    [-9, 1.5],
    [99, 0],
  ];
  const describe = ([s, t, bias, minLod]) => ({ coordinates: [s, t], lod: { kind: "implicit", bias }, minLod });
  const results = query(
    texture,
    quad.map((pixel, i) => [...pixel, ...settings[i]]),
    describe,
  );
  assert.deepEqual(results, [
    [2.25, 2.25],
    [0.5, -7],
    [1.5, -7],
    [3.5, 17],
  ]);
});

test("the nearest level rounds a half down", () => {
  const texture = makeTexture("2d", { mipmapMode: "nearest" });
  const describe = ([lod]) => ({ coordinates: [float(0), float(0)], lod: { kind: "explicit", lod } });
  assert.deepEqual(
    query(texture, [[0.5], [0.51], [1.5], [9]], describe).map(([level]) => level),
    [0, 1, 1, 4],
  );
});

test("sampling uses the level of detail that a query reports", () => {
  const texture = makeTexture("2d");
  const rows = randomQuads(2).flatMap(pixelsOf);
  const lods = query(texture, rows, implicit);
  const expected = rows.map((coordinates, i) => sampleModel(texture, { coordinates, lod: lods[i][1] }));
  assertClose(runTexture(texture, rows, implicit, { lanes: 16 }), expected, 2e-5, "trilinear");
});

test("an anisotropic filter averages samples along the longer side, at a finer level", () => {
  const texture = makeTexture("2d", { maxAnisotropy: 4 });
  // The sides in texels, the samples that they call for, and the level.
  const cases = [
    [2, 2, 1, 1],
    [6, 2, 3, 1],
    [1, 4, 4, 0],
    [16, 0, 4, 2],
    [0, 0, 1, 0],
  ];
  const rows = cases.map(([x, y]) => [0.3, 0.6, x / 64, 0, 0, y / 16]);
  const expected = cases.map(([x, y, count, lod]) => {
    const taps = Array.from({ length: count }, (_, i) => {
      const along = (i + 1) / (count + 1) - 0.5;
      const coordinates = x > y ? [0.3 + (along * x) / 64, 0.6] : [0.3, 0.6 + (along * y) / 16];
      return sampleModel(texture, { coordinates, lod })[0];
    });
    return [taps.reduce((a, b) => a + b) / count, 0, 0, 1];
  });
  assertClose(runTexture(texture, rows, withGradients), expected, 2e-5, "anisotropic");
});
