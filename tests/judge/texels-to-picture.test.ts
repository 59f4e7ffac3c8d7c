import assert from "node:assert/strict";
import { test } from "node:test";
import { texelsToPicture } from "../../src/judge/texels-to-picture.ts";
import { formatNamed } from "../../src/vulkan/formats.ts";

const CASES = [
  ["r8g8b8a8_srgb", Uint8Array.of(1, 2, 3, 4), Uint8Array.of(1, 2, 3, 4)],
  ["b8g8r8a8_unorm", Uint8Array.of(1, 2, 3, 4), Uint8Array.of(3, 2, 1, 4)],
  ["a8b8g8r8_unorm_pack32", Uint32Array.of(0x04030201), Uint8Array.of(1, 2, 3, 4)],
  ["r8g8_unorm", Uint8Array.of(7, 8), Uint8Array.of(7, 8, 0)],
  ["s8_uint", Uint8Array.of(200), Uint8Array.of(200)],
  ["r5g6b5_unorm_pack16", Uint16Array.of((31 << 11) | (21 << 5)), Uint8Array.of(255, 85, 0)],
  ["b4g4r4a4_unorm_pack16", Uint16Array.of(0x1234), Uint8Array.of(0x33, 0x22, 0x11, 0x44)],
  ["a2r10g10b10_unorm_pack32", Uint32Array.of((1 << 30) | (1023 << 20) | 341), Uint16Array.of(65535, 0, 21845, 21845)],
  // 0.25, 2, −1 and NaN.
  ["r16g16b16a16_sfloat", Uint16Array.of(0x3400, 0x4000, 0xbc00, 0x7e00), Uint16Array.of(16384, 65535, 0, 0)],
  ["d16_unorm", Uint16Array.of(0x1234), Uint16Array.of(0x1234)],
  ["x8_d24_unorm_pack32", Uint32Array.of(0xff555555), Uint16Array.of(0x5555)],
  ["d32_sfloat", Float32Array.of(0.25), Uint16Array.of(16384)],
  ["r32g32_uint", Uint32Array.of(300, 70000), Uint16Array.of(300, 65535, 0)],
];

for (const [name, texel, samples] of CASES) {
  test(`${name} becomes [${samples}], in a small image and in a large one`, () => {
    for (const width of [1, 1 << 16]) {
      const bytes = Buffer.alloc(width * texel.byteLength, new Uint8Array(texel.buffer));
      const { channels, data } = texelsToPicture({ format: formatNamed(name), width, height: 1, bytes });
      assert.deepEqual([data.BYTES_PER_ELEMENT, ...data.subarray(-channels)], [samples.BYTES_PER_ELEMENT, ...samples]);
    }
  });
}
