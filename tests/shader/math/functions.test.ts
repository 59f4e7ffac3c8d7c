import assert from "node:assert/strict";
import { test } from "node:test";
import { bitsToFloat, float, floatToBits } from "../../../src/jit/build/mod.ts";
import * as functions from "../../../src/shader/math/mod.ts";
import { mapLanes } from "../../support/run-kernel.ts";

const math = { ...functions };
const COUNT = 4000;
const between = (low, high) =>
  Array.from({ length: COUNT + 1 }, (_, i) => Math.fround(low + ((high - low) * i) / COUNT));
const powersBetween = (low, high) => between(low, high).map((exponent) => Math.fround(2 ** exponent));
const bothSigns = (values) => values.flatMap((x) => [x, -x]);
const ulp = (x) => 2 ** (Math.max(Math.floor(Math.log2(Math.abs(x))), -126) - 23);

function run(compute, rows) {
  const bits = rows.map((row) => [row].flat().map(floatToBits));
  return mapLanes(bits, (...words) => [compute(...words.map((word) => word.asFloat))]).map(([y]) => bitsToFloat(y));
}

function assertWithin(name, rows, allowed, compute = math[name]) {
  for (const [i, actual] of run(compute, rows).entries()) {
    const args = [rows[i]].flat();
    const exact = Math[name](...args);
    assert.ok(Math.abs(actual - exact) <= allowed(exact, ...args), `${name}(${args}) = ${actual}, not ${exact}`);
  }
}

test("exp and exp2 are within 3 + 2|x| ULP", () => {
  const allowed = (y, x) => (3 + 2 * Math.abs(x)) * ulp(y);
  assertWithin("exp", [...between(-87, 88.7), ...between(-1, 1)], allowed);
  const inputs = [...between(-126, 127.99), ...between(-1, 1)];
  for (const [i, y] of run(math.exp2, inputs).entries()) {
    assert.ok(Math.abs(y - 2 ** inputs[i]) <= allowed(2 ** inputs[i], inputs[i]), `exp2(${inputs[i]})`);
  }
});

test("log and log2 are within 2⁻²¹ from ½ to 2, and 3 ULP elsewhere", () => {
  const allowed = (y, x) => (x >= 0.5 && x <= 2 ? 2 ** -21 : 3 * ulp(y));
  for (const name of ["log", "log2"]) assertWithin(name, [...powersBetween(-126, 127.9), ...between(0.2, 5)], allowed);
});

test("pow is as precise as exp2(y × log2(x)), with a constant exponent too", () => {
  const allowed = (z, x, y) => z * (Math.abs(y) * 2 ** -21 + (3 + 5 * Math.abs(y * Math.log2(x))) * 2 ** -23);
  for (const y of [0, 0.5, 1, 2, 5, 32, -3, 0.4545, 2.2].map(Math.fround)) {
    const rows = between(0.1, 4).map((x) => [x, y]);
    assertWithin("pow", rows, allowed);
    assertWithin("pow", rows, allowed, (x) => math.pow(x, float(y)));
  }
});

test("sine and cosine are within 2e-6 for a turn, and lose no more than their argument has beyond", () => {
  for (const name of ["sin", "cos"]) {
    assertWithin(name, [...between(-Math.PI, Math.PI), ...between(-1e4, 1e4)], (_, x) => 2e-6 + 2 * ulp(x));
  }
  assertWithin("tan", between(-1.5, 1.5), (y) => 1e-5 * Math.abs(y));
});

test("sine and cosine never leave −1 to 1", () => {
  for (const compute of [math.sin, math.cos]) {
    const inputs = [...between(1.569, 1.572), ...bothSigns(powersBetween(-10, 127))];
    assert.ok(run(compute, inputs).every((y) => Math.abs(y) <= 1));
  }
});

test("the inverse trigonometric functions are within 1024 ULP, a quarter of what is allowed", () => {
  const allowed = (y) => 1024 * ulp(y);
  assertWithin("atan", bothSigns(powersBetween(-40, 40)), allowed);
  for (const name of ["asin", "acos"]) assertWithin(name, [...between(-1, 1), ...powersBetween(-30, 0)], allowed);
  const circle = between(-3.14, 3.14).map((angle) => [3 * Math.sin(angle), 3 * Math.cos(angle)].map(Math.fround));
  assertWithin("atan2", circle, allowed);
});

test("the hyperbolic functions are as precise as their formulas", () => {
  const allowed = (y, x) => 1e-6 + (4 + 2 * Math.min(Math.abs(x), 90)) * ulp(y);
  for (const name of ["sinh", "cosh", "tanh"]) assertWithin(name, [...between(-89, 89), ...between(-2, 2)], allowed);
  assertWithin("asinh", between(-50, 50), allowed);
  assertWithin("acosh", between(1, 50), allowed);
  assertWithin("atanh", between(-0.999, 0.999), allowed);
});

test("special arguments give the values that people expect", () => {
  const [pi, inf] = [Math.fround(Math.PI), Number.POSITIVE_INFINITY];
  const cases = {
    exp2: [
      [0, 1],
      [10, 1024],
      [-3, 0.125],
      [128, inf],
      [1e30, inf],
      [-200, 0],
      [-inf, 0],
      [NaN, NaN],
    ],
    log2: [
      [1, 0],
      [1024, 10],
      [0, -inf],
      [-0, -inf],
      [inf, inf],
      [-1, NaN],
      [NaN, NaN],
    ],
    pow: [
      [0, 0.01, 0],
      [0, 0, 1],
      [0, -1, inf],
      [1, 77, 1],
      [2, 8, 256],
      [-2, 2, 4],
      [7, 0, 1],
    ],
    sin: [
      [0, 0],
      [pi / 2, 1],
      [inf, NaN],
    ],
    cos: [
      [0, 1],
      [pi, -1],
    ],
    acos: [
      [1, 0],
      [1.001, 0],
      [-1, pi],
      [0, pi / 2],
    ],
    asin: [
      [0, 0],
      [1.001, pi / 2],
    ],
    atan: [
      [0, 0],
      [-inf, -pi / 2],
    ],
    atan2: [
      [0, 0, 0],
      [0, -1, pi],
      [1, 0, pi / 2],
    ],
    tanh: [
      [0, 0],
      [inf, 1],
      [-1000, -1],
    ],
    cosh: [[0, 1]],
    atanh: [
      [1, inf],
      [-1, -inf],
    ],
  };
  for (const [name, rows] of Object.entries(cases)) {
    const results = run(
      math[name],
      rows.map((row) => row.slice(0, -1)),
    );
    assert.deepEqual(
      results,
      rows.map((row) => row.at(-1)),
      name,
    );
  }
});
