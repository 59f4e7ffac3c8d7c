import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import { encodeClearValue } from "../../src/device/transfers/fills.ts";
import { linkTransfer } from "../../src/device/transfers/link-transfer.ts";
import { formatNamed } from "../../src/vulkan/formats.ts";
import { levelLayout } from "../../src/vulkan/image-layout.ts";
import { fillRandomly, filterModel, layoutOf, texelOf } from "../support/image-model.ts";
import { bytesOf, linker, makeBuffer, makeImage, viewOf } from "../support/inline-linker.ts";

const run = (operation) => linkTransfer(linker, operation)();
const randomImage = (format, extent, options) => fillRandomly(makeImage(format, extent, options), extent[0]);
const counting = (length) => Uint8Array.from({ length }, (_, i) => i + 1);
const ORIGIN = [0, 0, 0];

function* texelsOf([width, height, depth]) {
  for (let z = 0; z < depth; z++) for (let y = 0; y < height; y++) for (let x = 0; x < width; x++) yield [x, y, z];
}

function assertTexel(actual, expected, tolerance, where) {
  assert.ok(
    actual.every((c, i) => Math.abs(c - expected[i]) <= tolerance),
    `${actual} at ${where}, not ${expected}`,
  );
}

/** Compares every texel of the target with the specification's formula for a blit; those outside stay zero. */
function assertBlit(source, target, filter, tolerance) {
  run({ kind: "blitImage", source, target, filter });
  const { format, extent } = layoutOf(target);
  const sampler = { addressModes: Array(3).fill("clamp_to_edge"), unnormalizedCoordinates: true };
  const [[from, to], [start, end]] = [target.corners, source.corners];
  for (let layer = 0; layer < target.layerCount; layer++) {
    for (const place of texelsOf(extent)) {
      const inside = place.every((i, axis) => (i + 0.5 - from[axis]) * (i + 0.5 - to[axis]) < 0);
      const coordinates = place.map(
        (i, a) => ((i + 0.5 - from[a]) * (end[a] - start[a])) / (to[a] - from[a]) + start[a],
      );
      const view = { ...source, baseArrayLayer: source.baseArrayLayer + layer };
      const expected = inside ? filterModel({ view, sampler }, { coordinates }, filter) : [0, 0, 0, 0];
      const actual = texelOf(target, place, { layer }).slice(0, format.channels.length);
      assertTexel(actual, expected, inside ? tolerance : 0, place);
    }
  }
}

test("buffers are updated, filled and copied to the byte", () => {
  const buffer = makeBuffer(24);
  run({ kind: "fillBuffer", target: { buffer, offset: 4, size: 12 }, word: 0xff000009 });
  run({ kind: "updateBuffer", target: { buffer, offset: 8 }, data: counting(4) });
  run({ kind: "copyBuffer", source: { buffer, offset: 9, size: 3 }, target: { buffer, offset: 18 } });
  assert.deepEqual([...bytesOf(buffer)], [0, 0, 0, 0, 9, 0, 0, 255, 1, 2, 3, 4, 9, 0, 0, 255, 0, 0, 2, 3, 4, 0, 0, 0]);
});

test("a clear fills its layers of its level and nothing else, however large", () => {
  for (const side of [4, 600]) {
    const image = makeImage("r8g8b8_unorm", [side, side], { mipLevels: 2, arrayLayers: 4 });
    const target = viewOf(image, { mipLevel: 1, baseArrayLayer: 1, layerCount: 2 });
    run({ kind: "clearImage", target, value: [0.2, 2, 0.4, 1] });
    const layerBytes = (3 * side * side) / 4;
    const cleared = (i) => i >= 17 * layerBytes && i < 19 * layerBytes;
    assert.equal(
      bytesOf(image).findIndex((byte, i) => byte !== (cleared(i) ? [51, 255, 102][i % 3] : 0)),
      -1,
    );
  }
});

test("clear values are clamped, and sRGB ones encoded but for alpha", () => {
  const encode = (format, value) => encodeClearValue(formatNamed(format), value);
  assert.deepEqual(encode("b8g8r8a8_srgb", [0.5, -1, 9, 0.2]), [0x33bc00ff]);
  assert.deepEqual(encode("r16g16b16_sfloat", [1, -2, 0.5, 1]), [0xc0003c00 | 0, 0x3800]);
  assert.deepEqual(encode("x8_d24_unorm_pack32", [1]), [0xffffff]);
});

test("copies between a buffer and an image step by the row length and the image height", () => {
  const [buffer, back] = [makeBuffer(64), makeBuffer(8)];
  bytesOf(buffer).set(counting(64));
  const view = viewOf(makeImage("d16_unorm_s8_uint", [3, 3], { arrayLayers: 2 }), { aspect: "stencil" });
  const region = { image: { ...view, offset: [1, 1, 0] }, extent: [2, 2, 1] };
  run({ kind: "copyBufferToImage", buffer: { buffer, offset: 4 }, rowLength: 5, imageHeight: 4, ...region });
  const stencil = [0, 0, 0, 0, 5, 6, 0, 10, 11, 0, 0, 0, 0, 25, 26, 0, 30, 31];
  assert.deepEqual([...bytesOf(view.image)], [...Array(36).fill(0), ...stencil]);
  run({ kind: "copyImageToBuffer", buffer: { buffer: back, offset: 0 }, rowLength: 2, imageHeight: 2, ...region });
  assert.deepEqual([...bytesOf(back)], [5, 6, 10, 11, 25, 26, 30, 31]);
});

test("an image copy turns layers into slices, and keeps every sample", () => {
  const layers = viewOf(makeImage("r8_uint", [2, 1], { arrayLayers: 3 }));
  run({ kind: "updateImage", target: layers, data: counting(6) });
  const volume = viewOf(makeImage("r8_uint", [1, 1, 3]));
  const source = { ...layers, baseArrayLayer: 1, layerCount: 2, offset: [1, 0, 0] };
  run({ kind: "copyImage", source, target: { ...volume, offset: [0, 0, 1] }, extent: [1, 1, 2] });
  assert.deepEqual([...bytesOf(volume.image)], [0, 4, 6]);

  const [from, to] = [randomImage, makeImage].map((make) => make("r16_unorm", [3, 2], { samples: 4, arrayLayers: 2 }));
  const whole = (image) => viewOf(image, { offset: ORIGIN });
  run({ kind: "copyImage", source: whole(from), target: whole(to), extent: [3, 2, 1] });
  assert.deepEqual([...bytesOf(to)], [...bytesOf(from)]);
});

test("blits scale, mirror and convert by the specification's formula", () => {
  const conversions = fc.constantFrom(
    ["r8g8b8a8_unorm", "b8g8r8a8_unorm", 0.52 / 255],
    ["r8g8b8a8_srgb", "r32g32b32a32_sfloat", 1e-4],
    ["r16g16b16a16_sfloat", "r8g8b8_unorm", 0.51 / 255],
    ["r8_unorm", "r16g16_unorm", 1e-5],
  );
  const span = (length) => fc.uniqueArray(fc.integer({ min: 0, max: length }), { minLength: 2, maxLength: 2 });
  const box = fc.tuple(span(13), span(9), span(3));
  const filters = fc.constantFrom("nearest", "linear");
  const property = fc.property(conversions, filters, fc.boolean(), box, box, (formats, filter, volume, ...boxes) => {
    const [source, target] = [randomImage, makeImage].map((make, i) => {
      const image = make(formats[i], [13, 9, volume ? 3 : 1], { arrayLayers: volume ? 1 : 2 });
      const [x, y, z] = boxes[i];
      return viewOf(image, { corners: [0, 1].map((end) => [x[end], y[end], volume ? z[end] : end]) });
    });
    assertBlit(source, target, filter, formats[2]);
  });
  fc.assert(property, { seed: 5, numRuns: 60 });
});

test("integers and depth are blitted without blending", () => {
  for (const [from, to] of [
    ["r8g8_sint", "r32g32_sint"],
    ["d24_unorm_s8_uint", "d24_unorm_s8_uint"],
  ]) {
    const source = viewOf(randomImage(from, [5, 4]), {
      corners: [
        [5, 0, 0],
        [0, 4, 1],
      ],
    });
    assertBlit(source, viewOf(makeImage(to, [7, 3]), { corners: [ORIGIN, [7, 3, 1]] }), "nearest", 0);
  }
});

test("each level of a mip chain is the one before it filtered, in linear light", () => {
  // Near white, one sRGB code is 0.009 of linear light.
  for (const [format, tolerance] of [
    ["r8g8b8a8_unorm", 0.51 / 255],
    ["r8g8b8a8_srgb", 0.0046],
    ["r32_sfloat", 1e-5],
  ]) {
    const image = randomImage(format, [300, 124], { mipLevels: 9 });
    const whole = (mipLevel) => {
      const view = viewOf(image, { mipLevel });
      return { ...view, corners: [ORIGIN, layoutOf(view).extent] };
    };
    for (let level = 1; level < 9; level++) assertBlit(whole(level - 1), whole(level), "linear", tolerance);
  }
});

test("a resolve of equal floats gives their value", () => {
  const [source, target] = [8, 1].map((samples) => makeImage("r32_sfloat", [64, 1], { samples }));
  const values = Float32Array.from({ length: 64 }, (_, i) => Math.sin(i));
  for (let sample = 0; sample < 8; sample++)
    bytesOf(source).set(new Uint8Array(values.buffer), sample * levelLayout(source, "color", 0).samplePitch);
  const [from, to] = [source, target].map((image) => viewOf(image, { offset: [0, 0, 0] }));
  run({ kind: "resolveImage", source: from, target: to, extent: [64, 1, 1] });
  assert.deepEqual(new Float32Array(bytesOf(target).slice(0, values.byteLength).buffer), values);
});

test("a resolve averages samples in linear light, and takes the first of integers", () => {
  for (const [format, tolerance, count] of [
    ["r8g8b8a8_srgb", 0.0046, 4],
    ["r32g32_sfloat", 1e-6, 4],
    ["r16_uint", 0, 1],
  ]) {
    const source = viewOf(randomImage(format, [9, 3], { samples: 4, arrayLayers: 2 }), { offset: [2, 1, 0] });
    const target = viewOf(makeImage(format, [7, 2], { arrayLayers: 2 }), { offset: [1, 0, 0] });
    run({ kind: "resolveImage", source, target, extent: [6, 2, 1] });
    for (const [x, y, layer] of texelsOf([6, 2, 2])) {
      const samples = Array.from({ length: count }, (_, sample) => texelOf(source, [x + 2, y + 1], { layer, sample }));
      const mean = samples[0].map((_, i) => samples.reduce((sum, color) => sum + color[i], 0) / count);
      assertTexel(texelOf(target, [x + 1, y], { layer }), mean, tolerance, [x, y, layer]);
    }
    assert.equal(texelOf(target, [0, 1])[0], 0);
  }
});
