import assert from "node:assert/strict";
import { test } from "node:test";
import { bitsToFloat, floatToBits } from "../../../src/jit/build/mod.ts";
import { packHalf, unpackHalf } from "../../../src/shader/math/mod.ts";
import { assertNumbers } from "../../support/assert-numbers.ts";
import { mapLanes } from "../../support/run-kernel.ts";

/** By the specification's "16-Bit Floating-Point Numbers", for a finite magnitude. */
const magnitudeOf = (half) => (half < 1024 ? half * 2 ** -24 : (1 + (half % 1024) / 1024) * 2 ** ((half >> 10) - 15));
const FINITE = Array.from({ length: 0x7c00 }, (_, half) => half).filter((half) => half % 5 === 0 || half % 1024 > 1020);
const pack = (values) =>
  mapLanes(
    values.map((x) => [floatToBits(x)]),
    (x) => [packHalf(x.asFloat)],
  ).flat();

test("halves unpack exactly, from either end of a word", () => {
  const words = FINITE.map((half) => [half | ((half | 0x8000) << 16)]);
  const results = mapLanes(words, (word) => [unpackHalf(word), unpackHalf(word, 16)]);
  assertNumbers(
    results.map((row) => row.map(bitsToFloat)),
    FINITE.map((half) => [magnitudeOf(half), -magnitudeOf(half)]),
  );
});

test("infinities and NaNs unpack as such", () => {
  const results = mapLanes([[0x7c00], [0xfc00], [0x7c01], [0xfe00]], (word) => [unpackHalf(word)]);
  assert.deepEqual(results.flat().map(bitsToFloat), [Infinity, -Infinity, NaN, NaN]);
});

test("packing rounds to nearest, and ties to even", () => {
  const along = (part) => FINITE.map((half) => magnitudeOf(half) + part * (magnitudeOf(half + 1) - magnitudeOf(half)));
  assertNumbers(pack(along(0.499)), FINITE);
  assertNumbers(
    pack(along(0.5)),
    FINITE.map((half) => half + (half & 1)),
  );
  assertNumbers(
    pack(along(0.501).map((x) => -x)),
    FINITE.map((half) => 0x8001 + half),
  );
});

test("packing overflows to infinity, and gives every NaN the same bits", () => {
  assert.deepEqual(pack([1e9, -Infinity, -0, 1e-30]), [0x7c00, 0xfc00, 0x8000, 0]);
  assert.deepEqual(mapLanes([[-1], [0x7f800001]], (x) => [packHalf(x.asFloat)]).flat(), [0x7e00, 0x7e00]);
});
