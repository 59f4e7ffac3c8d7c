import assert from "node:assert/strict";
import { test } from "node:test";
import { formatString } from "../../src/shader/debug/format-string.ts";

const float = (value) => ({
  type: { kind: "float", bits: 32 },
  bits: BigInt(new Uint32Array(Float32Array.of(value).buffer)[0]),
});
const int = (value, bits = 32) => ({ type: { kind: "sint", bits }, bits: BigInt.asUintN(bits, BigInt(value)) });

/** What glibc's printf gives. */
const CASES = [
  ["%f", float(0.1), "0.100000"],
  ["%.2f", float(0.125), "0.12"],
  ["%.0f", float(2.5), "2"],
  ["%.10f", float(0.1), "0.1000000015"],
  ["%f", float(1e30), "1000000015047466219876688855040.000000"],
  ["%+08.2f", float(3.125), "+0003.12"],
  ["%-7.1f|", float(-0.0), "-0.0   |"],
  ["%#.0f", float(3), "3."],
  ["%e", float(1234.5), "1.234500e+03"],
  ["%.1E", float(9.96e-12), "1.0E-11"],
  ["%e", float(0), "0.000000e+00"],
  ["%g", float(100000), "100000"],
  ["%g", float(999999.6), "1e+06"],
  ["%g", float(0.0001), "0.0001"],
  ["%G", float(1.5e-5), "1.5E-05"],
  ["%#g", float(2), "2.00000"],
  ["%.3g", float(120), "120"],
  ["%g", float(0), "0"],
  ["%a", float(1.5), "0x1.8p+0"],
  ["%.1A", float(-0.1), "-0X1.AP-4"],
  ["%a", float(0), "0x0p+0"],
  ["%5f", float(Infinity), "  inf"],
  ["%F", float(NaN), "NAN"],
  ["%d", int(-7), "-7"],
  ["%u", int(-1), "4294967295"],
  ["%+5i", int(42), "  +42"],
  ["%05d", int(-42), "-0042"],
  ["%.4d", int(42), "0042"],
  ["%#x", int(255), "0xff"],
  ["%08X", int(48879), "0000BEEF"],
  ["%#o", int(8), "010"],
  ["%c", int(65), "A"],
  ["%d%%", int(5), "5%"],
  ["%ld", int(-4611686018427387904n, 64), "-4611686018427387904"],
  ["%lx", int(1099511627776n, 64), "10000000000"],
  ["%lu", int(-1n, 64), "18446744073709551615"],
];

test("a number is printed as C prints it", () => {
  for (const [format, scalar, text] of CASES)
    assert.deepEqual(formatString(format, [[scalar]]), { text, mistakes: [] }, format);
});

test("a conversion applies to each component of a vector", () => {
  const pair = [float(1), float(-2.25)];
  assert.equal(
    formatString("(%.1v2f) (%v2.1f) %v2d", [pair, pair, [int(7), int(-9)]]).text,
    "(1.0, -2.2) (1.0, -2.2) 7, -9",
  );
});

test("a format that does not fit its arguments is told", () => {
  const mistakesOf = (format, ...given) => formatString(format, given).mistakes;
  assert.deepEqual(mistakesOf("%d", [float(1)]), ["argument 1 is a float, so %d misreads its bits"]);
  assert.deepEqual(mistakesOf("%f", [int(1)]), ["argument 1 is an integer, so %f misreads its bits"]);
  assert.deepEqual(mistakesOf("%v3d", [int(1), int(2)]), ["%v3d takes 3 numbers, but argument 1 has 2"]);
  assert.deepEqual(mistakesOf("%d %d", [int(1)]), ["the format takes 2 arguments, but has 1"]);
  assert.deepEqual(mistakesOf("%x", [float(1)]), []);
});
