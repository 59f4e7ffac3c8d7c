import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import {
  atomic,
  bitsToFloat,
  broadcast,
  doubles,
  floatToBits,
  int,
  load,
  loadConstant,
} from "../../src/jit/build/mod.ts";
import { FREE, ints, LANE_COUNTS, mapLanes } from "../support/run-kernel.ts";

const EDGES = [0, 1, -1, 2, 3, 7, -7, 31, 32, 100, 0x7fffffff, -0x80000000, 0x12345678, -0x0fedcba9];
const PAIRS = EDGES.flatMap((a) => EDGES.map((b) => [a, b]));

const quotient = (a, b) => (b === 0 ? a : Math.trunc(a / b));
const INTEGER = {
  add: (a, b) => a + b,
  sub: (a, b) => a - b,
  mul: Math.imul,
  div: quotient,
  divUnsigned: (a, b) => quotient(a >>> 0, b >>> 0),
  mulHigh: (a, b) => Number((BigInt(a) * BigInt(b)) >> 32n),
  mulHighUnsigned: (a, b) => Number((BigInt(a >>> 0) * BigInt(b >>> 0)) >> 32n),
  shl: (a, b) => a << b,
  shr: (a, b) => a >>> b,
  sar: (a, b) => a >> b,
  andNot: (a, b) => a & ~b,
  min: Math.min,
  maxUnsigned: (a, b) => Math.max(a >>> 0, b >>> 0),
  leadingZeros: Math.clz32,
  countOnes: (a) => (a >>> 0).toString(2).replaceAll("0", "").length,
};

for (const [name, model] of Object.entries(INTEGER)) {
  test(`${name} gives the same on lanes, with a constant operand, and folded`, () => {
    const wanted = PAIRS.map(([a, b]) => model(a, b) | 0);
    assert.deepEqual(mapLanes(PAIRS, (a, b) => [a[name](b)]).flat(), wanted);
    assert.deepEqual(
      mapLanes(
        EDGES.map((a) => [a]),
        (a) => EDGES.map((b) => a[name](b)),
        8,
      ).flat(),
      wanted,
    );
    for (const [i, a] of EDGES.entries()) {
      assert.deepEqual(
        mapLanes([[0]], () => EDGES.map((b) => int(a)[name](b)))[0],
        wanted.slice(i * EDGES.length, (i + 1) * EDGES.length),
      );
    }
  });
}

test("float arithmetic rounds as IEEE single precision does", () => {
  const rows = fc.sample(fc.tuple(fc.float({ noNaN: true }), fc.float({ noNaN: true })), { seed: 2, numRuns: 200 });
  const found = mapLanes(
    rows.map((row) => row.map(floatToBits)),
    ({ asFloat: a }, { asFloat: b }) => [a.add(b), a.mul(b), a.div(b), a.sqrt(), a.floor()],
  );
  assert.deepEqual(
    found.map((row) => row.map(bitsToFloat)),
    rows.map(([a, b]) => [a + b, a * b, a / b, Math.sqrt(a), Math.floor(a)].map(Math.fround)),
  );
});

test("doubles keep all 53 bits", () => {
  const words = (...values) => [...new Int32Array(Float64Array.from(values).buffer)];
  const rows = [
    [0.1, 3],
    [1e200, -7.5],
    [Math.PI, Math.E],
    [2, 1e-9],
    [5, 5],
  ];
  const found = mapLanes(
    rows.map((row) => words(...row)),
    (a, b, c, d) => [
      ...doubles.div([a, b], [c, d]),
      ...doubles.fromFloat(doubles.toFloat([c, d])),
      doubles.lt([a, b], [c, d]).mask,
    ],
  );
  assert.deepEqual(
    found,
    rows.map(([a, b]) => [...words(a / b, Math.fround(b)), a < b ? -1 : 0]),
  );
});

test("every kind of load reads the lane's own address", () => {
  const bytes = new Uint8Array(ints.buffer, FREE, 256).fill(0).map((_, i) => (i * 37) & 255);
  new Uint8Array(ints.buffer).set(bytes, FREE);
  const view = new DataView(bytes.buffer);
  const offsets = Array.from({ length: 16 }, (_, i) => (i * 29) % 200);
  for (const lanes of LANE_COUNTS) {
    const found = mapLanes(
      offsets.map((at) => [FREE + at]),
      (at) => [
        load.byte(at, 1),
        load.half(at),
        ...load.pair(at),
        ...loadConstant.four(at, 8),
        load.word(broadcast(at, 2)),
      ],
      lanes,
    );
    const word = (at) => view.getInt32(at, true);
    assert.deepEqual(
      found,
      offsets.map((at, i) => [
        bytes[at + 1],
        view.getUint16(at, true),
        ...[0, 4, 8, 12, 16, 20].map((k) => word(at + k)),
        word(offsets[(i & ~3) + 2]),
      ]),
    );
  }
});

test("atomics run lane after lane", () => {
  ints.fill(0, FREE / 4, FREE / 4 + 2);
  const found = mapLanes([[3], [9], [-1], [4]], (value) => [
    atomic("add", int(FREE), value),
    atomic("max", int(FREE + 4), value),
  ]);
  assert.deepEqual(found, [
    [0, 0],
    [3, 3],
    [12, 9],
    [11, 9],
  ]);
});
