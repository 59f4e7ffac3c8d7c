import assert from "node:assert/strict";
import { test } from "node:test";
import { checkModels, evaluate, pairs } from "./support/run-shader.ts";

const { abs, floor, fround, max, min, sqrt, trunc } = Math;

/** Integers of every width against `BigInt`, whose results wrap when they are stored. */
for (const bits of [8, 16, 32, 64]) {
  for (const signed of [true, false]) {
    const from = `${signed ? "int" : "uint"}${bits === 32 ? "" : `${bits}_t`}`;
    const width = BigInt(bits);
    const stored = (x) => (bits === 64 ? x : Number(BigInt.asIntN(32, x)));
    const least = 1n << (width - 1n);
    const values = [0n, 1n, -1n, 7n, -7n, 33n, least, least - 1n, 0x1234_5678_9abc_def1n].map(stored);
    const remainder = (a, b) => (b === 0n ? 0n : ((a % b) + b) % b);
    const models = {
      "a + b": (a, b) => a + b,
      "a - b": (a, b) => a - b,
      "a * b": (a, b) => a * b,
      "a / b": (a, b) => (b === 0n ? a : a / b),
      "a % b": remainder,
      [`a / ${from}(7)`]: (a) => a / 7n,
      "-a": (a) => -a,
      "~a ^ (a & b | b)": (a, b) => ~a ^ b,
      "a << b": (a, b) => a << (b & (width - 1n)),
      "a >> b": (a, b) => a >> (b & (width - 1n)),
      "min(a, b)": (a, b) => [a, b][Number(b < a)],
      "max(a, b)": (a, b) => [a, b][Number(b > a)],
      "int(a < b) + 2 * int(a <= b) + 4 * int(a == b)": (a, b) => BigInt((a < b) + 2 * (a <= b) + 4 * (a === b)),
      "int64_t(a) >> 5": (a) => BigInt.asIntN(64, a) >> 5n,
      "int8_t(a)": (a) => BigInt.asIntN(8, a),
      "double(a) < 0.0": (a) => BigInt(a < 0n),
      ...(signed && { "abs(a)": (a) => (a < 0n ? -a : a), "sign(a)": (a) => BigInt((a > 0n) - (a < 0n)) }),
    };
    const onStored = Object.entries(models).map(([text, model]) => [
      text,
      (...row) => stored(model(...row.map(BigInt))),
    ]);
    test(`${from} arithmetic wraps, and division by zero and long shifts are defined`, () =>
      checkModels(Object.fromEntries(onStored), pairs(values), { from }));
  }
}

test("bit fields, counts and extended arithmetic follow their definitions", () => {
  const binary = (a) => (a >>> 0).toString(2).padStart(32, "0");
  const field = (a, offset, count) => BigInt.asUintN(count, BigInt(a) >> BigInt(offset));
  const rows = [0, 1, 0x80000000, 0xffffffff, 0x12345678, 0xf0f0f0f0].flatMap((a) =>
    [0, 1, 13, 31].flatMap((offset) => [0, 1, 32 - offset].map((count) => [a, offset, count])),
  );
  const product = (a, b) => Number(BigInt.asUintN(32, (BigInt(a) * BigInt(b)) >> 32n));
  return checkModels(
    {
      "bitfieldExtract(a, int(b), int(c))": (a, b, c) => Number(field(a, b, c)),
      "bitfieldExtract(int(a), int(b), int(c))": (a, b, c) => Number(BigInt.asIntN(c, field(a, b, c))),
      "bitfieldInsert(a, ~a >> b, int(b), int(c))": (a, b, c) => a ^ ((2 ** c - 1) * 2 ** b),
      "bitfieldReverse(a)": (a) => Number.parseInt([...binary(a)].reverse().join(""), 2),
      "bitCount(a)": (a) => binary(a).replaceAll("0", "").length,
      "findLSB(a)": (a) => (a === 0 ? -1 : 31 - binary(a).lastIndexOf("1")),
      "findMSB(a)": (a) => 31 - Math.clz32(a),
      "findMSB(int(a))": (a) => 31 - Math.clz32(a >> 31 ? ~a : a),
      "(uaddCarry(a, b, u), u)": (a, b) => Number(a + b >= 2 ** 32),
      "(usubBorrow(a, b, u), u)": (a, b) => Number(a < b),
      "(umulExtended(a, a, u, v), u)": (a) => product(a, a),
      "(imulExtended(int(a), int(b), s, t), s)": (a, b) => product(a | 0, b),
    },
    rows,
    { from: "uint", prelude: "uint u, v; int s, t;" },
  );
});

for (const [from, round] of [
  ["float", fround],
  ["double", (x) => x],
]) {
  const values = [0.5, 1, -1.5, 2.5, 3.25, -7.75, 0.1, 1e10];
  const clamp = (x, low, high) => min(max(x, low), high);
  test(`${from} arithmetic is correctly rounded`, () =>
    checkModels(
      {
        "a + b": (a, b) => a + b,
        "a - b": (a, b) => a - b,
        "a * b": (a, b) => a * b,
        "a / b": (a, b) => a / b,
        "mod(a, b)": (a, b) => a - round(b * floor(round(a / b))),
        "sqrt(abs(a))": (a) => sqrt(abs(a)),
        "inversesqrt(abs(a))": (a) => 1 / round(sqrt(abs(a))),
        "fract(a)": (a) => a - floor(a),
        "ceil(a) + trunc(b)": (a, b) => Math.ceil(a) + trunc(b),
        "roundEven(a)": (a) => (abs(a % 1) === 0.5 ? 2 * Math.round(a / 2) : Math.round(a)),
        "sign(a) * step(a, b)": (a, b) => Math.sign(a) * (b >= a),
        "clamp(a, -1, b + 9)": (a, b) => clamp(a, -1, b + 9),
        "mix(a, b, 0.25)": (a, b) => round(a * 0.75) + b * 0.25,
        "modf(a, whole) - whole": (a) => (a % 1) - trunc(a),
        "frexp(a, e)": (a) => a / 2 ** (floor(Math.log2(abs(a))) + 1),
        "(frexp(a, e), e)": (a) => floor(Math.log2(abs(a))) + 1,
        "ldexp(a, int(b))": (a, b) => a * 2 ** trunc(b),
      },
      pairs(values),
      { from, prelude: `${from} whole; int e;` },
    ));

  test(`${from} comparisons with NaN are false, but for inequality`, () =>
    checkModels(
      {
        "a < b": (a, b) => +(a < b),
        "a >= b": (a, b) => +(a >= b),
        "a == b": (a, b) => +(a === b),
        "isnan(a)": (a) => +Number.isNaN(a),
        "isinf(a)": (a) => +(abs(a) === Infinity),
      },
      pairs([0, 1, -Infinity, NaN]),
      { from, to: "int" },
    ));

  test(`${from} to integer truncates and saturates, and NaN gives 0`, () => {
    const saturating = (bits, signed) => (a) => {
      const [low, high] = signed ? [-(1n << (bits - 1n)), 1n << (bits - 1n)] : [0n, 1n << bits];
      return Number.isNaN(a) ? 0n : a <= low ? low : a >= high ? high - 1n : BigInt(trunc(a));
    };
    const rows = [0.9, -0.9, -2.5, 300, 3e9, -3e9, 1e15 + 0.5, -1e15, 1e19, 1e30, -Infinity, NaN].map((a) => [a]);
    const models = [8n, 16n, 32n, 64n].flatMap((bits) => [
      [`int${bits}_t(a)`, saturating(bits, true)],
      [`uint${bits}_t(a)`, saturating(bits, false)],
    ]);
    return checkModels(Object.fromEntries(models), rows, { from, to: "int64_t" });
  });

  test(`integers convert to the nearest ${from}`, () =>
    checkModels(
      {
        a: (a) => Number(a),
        "uint64_t(a)": (a) => Number(BigInt.asUintN(64, a)),
        "int(a)": (a) => Number(BigInt.asIntN(32, a)),
        "uint(a)": (a) => Number(BigInt.asUintN(32, a)),
        "int16_t(a)": (a) => Number(BigInt.asIntN(16, a)),
      },
      [0n, -1n, 0x8000n, 0x8000_0001n, -(1n << 63n), 0x1234_5678_9abc_def1n].map((a) => [a]),
      { from: "int64_t", to: from },
    ));
}

test("each transcendental function is the one that its name says", () => {
  const same = "sin cos tan asin acos atan sinh cosh tanh asinh atanh exp log log2".split(" ");
  return checkModels(
    {
      ...Object.fromEntries(same.map((name) => [`${name}(a)`, (a) => Math[name](a)])),
      "acosh(1 + a)": (a) => Math.acosh(1 + a),
      "exp2(b)": (_, b) => 2 ** b,
      "pow(a, b)": (a, b) => a ** b,
      "atan(a, b)": Math.atan2,
      "radians(degrees(a) + 90)": (a) => a + Math.PI / 2,
      "smoothstep(0, 1, a)": (a) => a * a * (3 - 2 * a),
      "fma(a, b, a)": (a, b) => a * b + a,
    },
    pairs([0.1, 0.4, 0.8], [-2, 0.5]),
    { from: "float", tolerance: 1e-3 },
  );
});

test("vector and matrix algebra follows its formulas", () =>
  checkModels(
    {
      "length(v)": (a, b) => Math.hypot(a, b, 2),
      "normalize(v).y": (a, b) => b / Math.hypot(a, b, 2),
      "distance(v, vec3(1))": (a, b) => Math.hypot(a - 1, b - 1, 1),
      "dot(cross(v, vec3(1, 2, 3)), vec3(1, 10, 100))": (a, b) => 3 * b - 4 + 10 * (2 - 3 * a) + 100 * (2 * a - b),
      "reflect(v, vec3(0, 1, 0)).y": (_, b) => -b,
      "faceforward(v, v, vec3(1, 0, 0)).z": (a) => (a < 0 ? 2 : -2),
      "refract(vec2(0.6, -0.8), vec2(0, 1), abs(a)).y": (a) => -sqrt(max(1 - (0.6 * a) ** 2, 0)),
      "(m * v).y": (a, b) => b * a + 2 * b + 8,
      "(v.xy * m).z": (a, b) => 3 * a + 4 * b,
      "(m * transpose(m))[0][1]": (a, b) => a * b + 2 + 12,
      "outerProduct(v.xy, v)[2][1]": (_, b) => 2 * b,
      "determinant(mat2(m))": (a, b) => 2 * a - b,
      "determinant(n)": (a) => 2 * 3 * 4 * a,
      "(inverse(n) * (n * vec4(v, 5))).y": (_, b) => b,
      "(inverse(mat3(n)) * (mat3(n) * v)).x": (a) => a,
    },
    pairs([-1.5, 0.5, 3], [-2, 0.25]),
    {
      from: "float",
      tolerance: 1e-5,
      prelude: `vec3 v = vec3(a, b, 2); mat3x2 m = mat3x2(a, b, 1, 2, 3, 4);
        mat4 n = mat4(a, 0, 0, 0, b, 2, 0, 0, 1, b, 3, 0, 5, 6, 7, 4);`,
    },
  ));

test("16-bit floats are rounded after every operation", async () => {
  // 2048 is 0x6800, and from there on only even numbers can be held.
  const rows = [[0x6800, 0x3c00, 0x7bff]];
  const results = await evaluate(["a + b + b", "a + (b + b)", "c + c", "-b"], rows, { from: "float16_t" });
  assert.deepEqual(results, [[0x6800, 0x6801, 0x7c00, 0xbc00]]);
});

test("packing rounds to nearest and puts the first component lowest", async () => {
  const packed = ["Unorm4x8(vec4(a, b, c, 0))", "Snorm4x8(vec4(a, b, c, 0))", "Unorm2x16(vec2(a, b))"]
    .concat(["Snorm2x16(vec2(a, c))", "Half2x16(vec2(a, c))"])
    .map((call) => `pack${call}`);
  assert.deepEqual(await evaluate(packed, [[0.25, 2, -1]], { from: "float", to: "uint" }), [
    [0x0000ff40, 0x00817f20, 0xffff4000, 0x80012000, 0xbc003400],
  ]);
  const models = {
    "unpackUnorm4x8(a).y": () => 0x34 / 255,
    "unpackSnorm4x8(a).w": () => -1,
    "unpackUnorm2x16(a).y": () => 0x80ff / 65535,
    "unpackSnorm2x16(a).y": () => (0x80ff - 0x10000) / 32767,
    "unpackHalf2x16(a).x": () => 0.25,
    "unpack8(a).z": () => 0xff,
    "packDouble2x32(uvec2(a & 0, 0x40000000))": () => 2,
    "unpack16(pack64(uvec2(1, a))).z": () => 0x3400,
  };
  await checkModels(models, [[0x80ff3400]], { from: "uint", to: "float" });
});

test("a computed NaN has the canonical bits, and a copied one keeps its own", async () => {
  const expressions = ["floatBitsToUint(x / x)", "floatBitsToUint(-sqrt(x - 1))", "floatBitsToUint(v.y)"].concat([
    "floatBitsToUint(v.y + v.x)",
    "unpackDouble2x32(double(x) / x).y",
    "packHalf2x16(vec2(x / x, 0))",
  ]);
  const prelude = "float x = uintBitsToFloat(a); vec2 v = vec2(x + 1, uintBitsToFloat(b));";
  assert.deepEqual(await evaluate(expressions, [[0, 0xffffffff]], { from: "uint", prelude }), [
    [0x7fc00000, 0x7fc00000, 0xffffffff, 0x7fc00000, 0x7ff80000, 0x7e00],
  ]);
});
