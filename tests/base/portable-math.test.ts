import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import { cos, pow, sin, tan } from "../../src/base/portable-math.ts";

const RUNS = { seed: 1, numRuns: 2000 };
const between = (min, max) => fc.integer({ min: 0, max: 2 ** 30 }).map((i) => min + ((max - min) * i) / 2 ** 30);

test("sin, cos and tan agree with the engine's to the last digits", () => {
  const agrees = (x) => {
    assert.ok(Math.abs(sin(x) - Math.sin(x)) < 4e-16 && Math.abs(cos(x) - Math.cos(x)) < 4e-16);
    assert.ok(Math.abs(tan(x) - Math.tan(x)) <= 2e-15 * Math.abs(Math.tan(x)));
  };
  fc.assert(fc.property(fc.oneof(between(-7, 7), between(-1e5, 1e5)), agrees), RUNS);
  assert.deepEqual([sin(0), cos(0), sin(Math.PI / 2), cos(Math.PI), sin(Infinity)], [0, 1, 1, -1, NaN]);
});

test("pow agrees with the engine's", () => {
  const agrees = (base, exponent) => Math.abs(pow(base, exponent) / base ** exponent - 1) < 1e-13;
  fc.assert(fc.property(between(1e-6, 1e4), between(-10, 10), agrees), RUNS);
});

test("pow is exact where it can be, and has the usual edges", () => {
  const cases = [
    [2, 10, 1024],
    [-3, 3, -27],
    [2, -2, 0.25],
    [9, 0.5, 3],
    [16, 0.25, 2],
    [0, 0, 1],
    [0, 2.4, 0],
    [0, -0.3, Infinity],
    [-1, 0.3, NaN],
    [10, 400.5, Infinity],
    [10, -400.5, 0],
  ];
  for (const [base, exponent, power] of cases) assert.equal(pow(base, exponent), power, `${base} to ${exponent}`);
});
