// Where a linear filter has nothing to mix, it gives the very bits of the nearest texel.
import assert from "node:assert/strict";
import { test } from "node:test";
import { formatNamed } from "../../../src/vulkan/formats.ts";
import { levelLayout } from "../../../src/vulkan/image-layout.ts";
import { dice, times } from "../../support/dice.ts";
import { bytesOf, makeImage, viewOf } from "../../support/inline-linker.ts";
import { runTexture, samplerWith, TRILINEAR } from "./run-images.ts";

const FORMATS = `r8_unorm r8g8b8a8_unorm b8g8r8_unorm r8_srgb b8g8r8a8_srgb r8g8_snorm r5g6b5_unorm_pack16 r16g16_unorm
  a2b10g10r10_unorm_pack32 b10g11r11_ufloat_pack32 e5b9g9r9_ufloat_pack32 r16_sfloat r16g16b16a16_sfloat r32g32_sfloat
  d32_sfloat`.split(/\s+/);
const random = dice(17);

/** Each byte takes all its values in 256 texels, so floats are subnormal, huge and infinite too. */
function texelBytes(format, index) {
  const bytes = times(format.bytes, (i) => (index * (2 * i + 1) + 41 * i) & 255);
  if (format.numeric !== "sfloat" || index % 16 > 0) return bytes;
  const infinity = format.channels[0].bits === 16 ? [0, 0x7c] : [0, 0, 0x80, 0x7f];
  return [...infinity, ...bytes.slice(infinity.length)];
}

/** Its layers are all of one texel each, or with `varied`, its texels all differ. */
function makeTexture(name, dimension, extent, { varied = false, layers = 1, mipLevels = 1 } = {}) {
  const [format, faces] = [formatNamed(name), dimension === "cube" ? 6 : 1];
  const image = makeImage(name, extent, { mipLevels, arrayLayers: layers * faces });
  for (let level = 0; level < mipLevels; level++) {
    const { offset, layerPitch, extent: size } = levelLayout(image, format.aspects[0], level);
    const count = size[0] * size[1] * size[2];
    for (let i = 0; i < count * image.arrayLayers; i++) {
      const layer = Math.floor(i / count);
      const at = offset + layer * layerPitch + (i % count) * format.bytes;
      bytesOf(image).set(texelBytes(format, varied ? i : Math.floor(layer / faces)), at);
    }
  }
  return { view: viewOf(image), dimension, arrayed: layers > 1 };
}

function assertAsNearest(texture, sampler, rows, describe) {
  const run = (options) =>
    runTexture({ ...texture, sampler: samplerWith(options) }, rows, describe).map((color) => color.map((c) => c + 0));
  assert.deepEqual(run(sampler), run({}), texture.view.image.format.name);
}

const explicit = ([lod, ...coordinates]) => ({ coordinates, lod: { kind: "explicit", lod } });

test("equal texels give their value between texels and levels, in every kind of format", () => {
  const rows = times(512, (i) => [random.real(0, 2), random.real(), random.real(), i % 256]);
  for (const name of FORMATS) {
    assertAsNearest(makeTexture(name, "2d", [5, 4], { layers: 256, mipLevels: 3 }), TRILINEAR, rows, explicit);
  }
});

test("equal texels give their value at the corners of a cube, and under an anisotropic filter", () => {
  const nearOne = () => random.pick([-1, 1]) * random.real(0.8, 1);
  const corners = times(256, (i) => [0, nearOne(), nearOne(), nearOne(), i]);
  const slanted = times(256, (i) => [random.real(), random.real(), i, random.real(0, 3), 0, 0, 0.1]);
  const gradients = ([u, v, layer, ...d]) => ({
    coordinates: [u, v, layer],
    lod: { kind: "gradients", dx: d.slice(0, 2), dy: d.slice(2) },
  });
  for (const name of ["r8g8b8a8_unorm", "b8g8r8a8_srgb", "r16_sfloat", "r32g32_sfloat"]) {
    assertAsNearest(makeTexture(name, "cube", [2, 2], { layers: 256 }), TRILINEAR, corners, explicit);
    const texture = makeTexture(name, "2d", [5, 4], { layers: 256, mipLevels: 3 });
    assertAsNearest(texture, { ...TRILINEAR, maxAnisotropy: 16 }, slanted, gradients);
  }
});

test("the centre of a texel gives its value, whatever lies beside it", () => {
  const centre = (i, size) => ((Math.floor(i) % size) + 0.5) / size;
  const flat = times(256, (i) => [0, centre(i, 16), centre(i / 16, 16)]);
  const deep = times(256, (i) => [0, centre(i, 8), centre(i / 8, 8), centre(i / 64, 4)]);
  for (const name of FORMATS) {
    assertAsNearest(makeTexture(name, "2d", [16, 16], { varied: true }), TRILINEAR, flat, explicit);
  }
  for (const name of ["r8g8b8a8_unorm", "b8g8r8a8_srgb", "r16_sfloat", "r32g32_sfloat"]) {
    assertAsNearest(makeTexture(name, "3d", [8, 8, 4], { varied: true }), TRILINEAR, deep, explicit);
  }
});
