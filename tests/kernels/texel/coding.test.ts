import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import { bitsToFloat, floatToBits, load } from "../../../src/jit/build/mod.ts";
import { loadTexel, storeTexel } from "../../../src/kernels/texel/access.ts";
import { decodeTexel } from "../../../src/kernels/texel/decode.ts";
import { encodeTexel } from "../../../src/kernels/texel/encode.ts";
import { FORMATS, formatNamed, shaderType } from "../../../src/vulkan/formats.ts";
import { channelRange, readTexel, writeTexel } from "../../../src/vulkan/texel.ts";
import { fromSrgb, toSrgb } from "../../support/raster-model.ts";
import { FREE, mapLanes, memory } from "../../support/run-kernel.ts";

const CODED = [...FORMATS.values()].filter(({ channels }) => channels.length > 0 && channels[0].bits < 64);
const fourOf = (value) => fc.sample(fc.array(value, { minLength: 4, maxLength: 4 }), { seed: 1, numRuns: 60 });
const WORDS = [[0, 0, 0, 0], [-1, -1, -1, -1], ...fourOf(fc.noBias(fc.integer()))];
const viewOf = (words) => new DataView(Int32Array.from({ length: 4 }, (_, i) => words[i] ?? 0).buffer);
const NUMBERS = { float: bitsToFloat, uint: (bits) => bits >>> 0, sint: (bits) => bits };

test("every format decodes as the scalar reader has it, whatever follows the texel", () => {
  for (const format of CODED) {
    for (const [row, bits] of mapLanes(WORDS, (...words) => decodeTexel(format, words)).entries()) {
      const stored = readTexel(format, viewOf(WORDS[row]), 0);
      for (const [i, actual] of bits.map(NUMBERS[shaderType(format)]).entries()) {
        const curved = format.numeric === "srgb" && i < 3;
        const expected = (curved ? fromSrgb : Number)(stored[i] ?? Number(i === 3));
        const rounded = format.numeric.endsWith("norm") || format.numeric === "srgb";
        const allowed = rounded && !Number.isInteger(expected) ? (curved ? 1e-4 : 1.2e-7) : 0;
        const agrees = Object.is(actual, expected) || Math.abs(actual - expected) <= allowed;
        assert.ok(agrees, `${format.name}[${i}] of ${WORDS[row]} is ${actual}, not ${expected}`);
      }
    }
  }
});

test("every format encodes as the scalar writer has it", () => {
  const spread = fourOf(fc.noBias(fc.integer())).map((row) => row.map((n) => n / 2 ** 31));
  for (const format of CODED.filter(({ numeric }) => numeric !== "srgb")) {
    const type = shaderType(format);
    const reach = channelRange(format, format.channels[0])[1];
    const scaled = spread.map((row, i) => row.map((x) => 1.1 * x * (i % 2 ? reach : 2 ** (-i / 3))));
    const floats = [...scaled, [NaN, Infinity, -Infinity, 0], [1, -1, NaN, 1]].map((row) => row.map(floatToBits));
    const rows = type === "float" ? floats : WORDS.map((row, i) => row.map((word) => word >> i));
    for (const [i, words] of mapLanes(rows, (...components) => encodeTexel(format, components)).entries()) {
      const expected = viewOf([]);
      writeTexel(format, expected, 0, rows[i].map(NUMBERS[type]));
      // A single-precision product has no bits to spare for rounding to 24.
      const allowed = format.channels[0].bits === 24 ? 1 : 0;
      const agrees = words.every((word, j) => Math.abs(word - expected.getInt32(4 * j, true)) <= allowed);
      assert.ok(agrees, `${format.name} of ${rows[i].map(NUMBERS[type])}`);
    }
  }
});

test("normalised codes survive decoding and encoding", () => {
  const codes = [...Array.from({ length: 256 }, (_, code) => [code * 0x01010101]), ...WORDS];
  for (const format of CODED.filter(({ numeric, bytes }) => ["unorm", "srgb"].includes(numeric) && bytes <= 4)) {
    const mask = -1 >>> (32 - format.channels.reduce((sum, { bits }) => sum + bits, 0));
    const results = mapLanes(codes, (word) => encodeTexel(format, decodeTexel(format, [word])));
    assert.deepEqual(
      results.flat(),
      codes.map(([word]) => word & mask),
      format.name,
    );
  }
});

test("sRGB encodes to the nearest code, give or take a fiftieth", () => {
  const values = [0.5, -1, 7, Infinity, NaN, ...Array.from({ length: 8001 }, (_, i) => Math.fround((i / 8000) ** 2))];
  const codes = mapLanes(
    values.map((x) => [floatToBits(x)]),
    (x) => encodeTexel(formatNamed("r8_srgb"), [x]),
  );
  assert.deepEqual(codes.slice(0, 5).flat(), [188, 0, 255, 255, 0]);
  for (let i = 5; i < values.length; i++)
    assert.ok(Math.abs(codes[i] - 255 * toSrgb(values[i])) < 0.52, `${values[i]}`);
});

test("a texel of any size is copied without touching its neighbours", () => {
  const bytes = new Uint8Array(memory.buffer, FREE, 128);
  for (const name of "r8 r16 r8g8b8 r32 r16g16b16 r32g32 r32g32b32 r32g32b32a32 r64g64b64".split(" ")) {
    const format = formatNamed(`${name}_uint`);
    bytes.set(bytes.map((_, i) => (i < 64 ? i + 1 : 0)));
    mapLanes([[FREE]], (address) => {
      storeTexel(format, address.max(FREE), loadTexel(format, address.max(FREE), load, 1), 65);
      return [];
    });
    const expected = Array.from({ length: 64 }, (_, i) => (i >= 1 && i <= format.bytes ? i + 1 : 0));
    assert.deepEqual([...bytes.subarray(64)], expected, name);
  }
});
