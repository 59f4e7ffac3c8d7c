import assert from "node:assert/strict";
import { test } from "node:test";
import { engine, messages } from "./support.ts";

const judge = (scene) => engine.render({ scene });
const statuses = ({ report }) => report.expectations.map(({ status }) => status);
const row = (...u8) => ({ format: "r8_unorm", extent: [u8.length, 1], data: { u8 } });

test("sameAs wants every bit alike, and says where the first difference is", async () => {
  const outcome = await judge({
    buffers: {
      zero: { f32: [1, 0] },
      negative: { f32: [1, -0] },
      twice: { f32: [7, 7] },
      repeated: { f32: 7, times: 2 },
    },
    images: { a: row(0, 51, 0), b: row(0, 255, 0) },
    expect: [
      { buffer: "twice", sameAs: "repeated" },
      { buffer: "zero", sameAs: "negative" },
      { image: "a", sameAs: "b" },
    ],
  });
  assert.deepEqual(messages(outcome), [
    'buffer "zero" differs from buffer "negative" in 1 of 8 bytes',
    "the first is byte 7: found 0, wanted 128",
    'image "a" differs from image "b" in 1 of 3 pixels',
    "the first is at (1, 0): found 0.2, wanted 1",
  ]);
});

test("maxRmse bounds the root of the mean square of the differences, and a NaN is past it", async () => {
  const rmse = (sameAs, maxRmse) => ({ buffer: "a", sameAs, format: "r32_sfloat", stride: 8, maxRmse });
  const outcome = await judge({
    buffers: { a: { f32: [0, 0, 0, 0] }, b: { f32: [1, 99, -7, 99] }, c: { f32: [Number.NaN, 0, 0, 0] } },
    expect: [rmse("b", 5), rmse("b", 4.999), rmse("c", 1e30)],
  });
  assert.deepEqual(statuses(outcome), ["passed", "failed", "failed"]);
});

test("maxHistogramDistance bounds how far values must move, wherever they stand", async () => {
  // Half of the pixels move by a quarter of the range.
  const outcome = await judge({
    images: { a: row(0, 100), b: row(164, 0) },
    expect: [0.125, 0.124].map((maxHistogramDistance) => ({ image: "a", sameAs: "b", maxHistogramDistance })),
  });
  assert.deepEqual(statuses(outcome), ["passed", "failed"]);
});

test("compareOp orders values, of which a NaN is only unequal; fail never holds", async () => {
  const compare = (compareOp, offset) => ({ buffer: "b", offset, f32: 2, compareOp });
  const outcome = await judge({
    buffers: { b: { f32: [1, Number.NaN] } },
    expect: [
      compare("less", 0),
      compare("not_equal", 4),
      compare("greater_or_equal", 0),
      compare("less_or_equal", 4),
      { fail: "not yet" },
    ],
  });
  assert.deepEqual(statuses(outcome), ["passed", "passed", "failed", "failed", "failed"]);
  assert.equal(messages(outcome)[1], "value 0, at byte 0: found 1, wanted at least 2");
});

test("what cannot be compared is a mistake in the scene", async () => {
  const outcome = await judge({
    buffers: { a: { size: 4 }, b: { size: 8 } },
    images: { short: row(0), long: row(0, 0) },
    expect: [
      { buffer: "a", sameAs: "b" },
      { buffer: "a", sameAs: "a", maxRmse: 1 },
      { buffer: "a", sameAs: "a", format: "r32_sfloat", maxHistogramDistance: 1 },
      { image: "short", sameAs: "long" },
    ],
  });
  assert.equal(outcome.report.status, "invalid");
  assert.equal(messages(outcome).length, 4);
});
