import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import { FORMATS, formatNamed } from "../../src/vulkan/formats.ts";
import { readTexel, writeTexel } from "../../src/vulkan/texel.ts";

function bitsOf(name, values) {
  const view = new DataView(new ArrayBuffer(8));
  writeTexel(formatNamed(name), view, 0, values);
  return view.getBigUint64(0, true);
}

test("texels have the bits that the specification gives them", () => {
  const cases = [
    ["b8g8r8a8_unorm", [1, 0.2, 0, 0.4], 0x66ff3300n],
    ["r8g8_snorm", [-1, 1], 0x7f81n],
    ["r8g8_sint", [-200, 200], 0x7f80n],
    ["r5g6b5_unorm_pack16", [1, 0, 1 / 31], 0xf801n],
    ["a2b10g10r10_unorm_pack32", [0, 1, 0, 2 / 3], 0x800ffc00n],
    ["x8_d24_unorm_pack32", [1], 0xffffffn],
    ["r16g16b16a16_sfloat", [1, -2, 65504, 2 ** -24], 0x00017bffc0003c00n],
    ["r16g16b16a16_sfloat", [1 + 2 ** -11, 1 + 3 * 2 ** -11, 65520, NaN], 0x7e007c003c023c00n],
    ["b10g11r11_ufloat_pack32", [1, -1, 2], (16n << 27n) | (15n << 6n)],
    ["e5b9g9r9_ufloat_pack32", [1, 0.5, 0], (16n << 27n) | (128n << 9n) | 256n],
    ["r32_uint", [2 ** 32 - 1], 0xffffffffn],
    ["r64_sint", [-2], 0xfffffffffffffffen],
    ["r64_uint", [1e30], 0xffffffffffffffffn],
  ];
  for (const [name, values, bits] of cases) assert.equal(bitsOf(name, values), bits, `${name} ${values}`);
});

test("the least snorm reads as −1", () => {
  assert.deepEqual(readTexel(formatNamed("r8_snorm"), new DataView(Uint8Array.of(0x80).buffer), 0), [-1]);
});

test("in every format, what is read can be written and read again", () => {
  const survives = (bytes) => {
    for (const format of FORMATS.values()) {
      const values = readTexel(format, new DataView(bytes.buffer), 0);
      const view = new DataView(new ArrayBuffer(format.bytes + 1));
      writeTexel(format, view, 1, values);
      assert.deepEqual(readTexel(format, view, 1), values, format.name);
    }
  };
  fc.assert(fc.property(fc.uint8Array({ minLength: 32, maxLength: 32 }), survives), { seed: 1, numRuns: 60 });
});
