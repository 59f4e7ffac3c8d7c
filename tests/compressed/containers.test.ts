import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { deflateSync } from "node:zlib";
import { readContainer } from "../../src/assets/containers/read-container.ts";
import { decodePicture } from "../../src/assets/decode-picture.ts";
import { RastrumError } from "../../src/base/errors.ts";
import { assertClose } from "../assets/support.ts";
import { dice, ROUNDS, times } from "../support/dice.ts";
import { compile, raw, render } from "../support/render-scene.ts";

const bytesOf = (...parts) => new Uint8Array(Buffer.concat(parts.map((part) => Buffer.from(part, "latin1"))));
const filled = (length, byte) => new Uint8Array(length).fill(byte);
const words = (...numbers) => new Uint8Array(Uint32Array.from(numbers).buffer);
const bigWords = (...numbers) => Buffer.from(words(...numbers)).swap32();
const fourCC = (text) => Buffer.from(text).readUint32LE();

function ktx2(levels, fields, pack = (bytes) => bytes) {
  const { vkFormat, pixelWidth, pixelHeight, pixelDepth = 0, layerCount = 0, faceCount = 1, swizzle } = fields;
  const { levelCount = levels.length, supercompressionScheme = 0 } = fields;
  const header = [vkFormat, 1, pixelWidth, pixelHeight, pixelDepth, layerCount, faceCount, levelCount];
  const descriptor = words(28, 0, 2 + (24 << 16), 0, 0, 0, 0);
  const metadata = swizzle ? bytesOf(words(16), `KTXswizzle\0${swizzle}\0`) : [];
  const [start, packed] = [80 + 24 * levels.length, levels.map((level) => pack(level))];
  const places = [start, descriptor.length, start + descriptor.length, metadata.length, 0, 0, 0, 0];
  const index = packed.flatMap(({ length }, i) => {
    const offset = start + bytesOf(descriptor, metadata, ...packed.slice(0, i)).length;
    return [offset, 0, length, 0, levels[i].length, 0];
  });
  const head = words(...header, supercompressionScheme, ...places, ...index);
  return bytesOf("\xabKTX 20\xbb\r\n\x1a\n", head, descriptor, metadata, ...packed);
}

/** `header` runs from glType to numberOfMipmapLevels. */
const ktx = (header, data, pack = words) =>
  bytesOf("\xabKTX 11\xbb\r\n\x1a\n", pack(0x04030201, ...header, 0), ...data);

function dds({ extent: [width, height, depth = 0], levels = 0, pixels, caps2 = 0, dx10 }, ...data) {
  const format = [...(pixels ?? [4, fourCC("DX10")]), 0, 0, 0, 0, 0].slice(0, 7);
  const header = words(124, 0, height, width, 0, depth, levels, ...Array(11).fill(0), 32, ...format, 0, caps2, 0, 0, 0);
  return bytesOf("DDS ", header, dx10 ? words(...dx10, 0) : [], ...data);
}

/** A frame of Zstandard with one block, which repeats a byte. */
const zstd = (bytes) =>
  bytesOf([0x28, 0xb5, 0x2f, 0xfd, 0x20, bytes.length], words((bytes.length << 3) | 3).subarray(0, 3), [bytes[0]]);

const summarize = ({ format, extent, viewType, arrayLayers, levels, components }) =>
  [
    format.name,
    extent.join("×"),
    viewType,
    arrayLayers,
    levels.map(({ length }) => length).join("+"),
    components?.join(","),
  ]
    .filter(Boolean)
    .join(" ");

const BC7_CUBE = { vkFormat: 145, pixelWidth: 5, pixelHeight: 5, faceCount: 6 };
const RGBA = { vkFormat: 43, pixelWidth: 2, pixelHeight: 2 };
const DXT1 = { extent: [8, 4], pixels: [4, fourCC("DXT1")] };
const FILES = [
  [ktx2([filled(384, 1), filled(96, 2)], BC7_CUBE), "bc7_unorm_block 5×5×1 cube 6 384+96"],
  [
    ktx2([filled(48, 1)], { ...RGBA, layerCount: 3, supercompressionScheme: 2 }, zstd),
    "r8g8b8a8_srgb 2×2×1 2d_array 3 48",
  ],
  [
    ktx2([filled(32, 1)], { ...RGBA, pixelDepth: 2, supercompressionScheme: 3 }, deflateSync),
    "r8g8b8a8_srgb 2×2×2 3d 1 32",
  ],
  [
    ktx2([filled(16, 1)], { vkFormat: 184, pixelWidth: 12, pixelHeight: 12, swizzle: "ra01" }),
    "astc_12x12_srgb_block 12×12×1 2d 1 16 r,a,zero,one",
  ],
  [ktx([0, 1, 0, 0x9279, 0, 4, 4, 0, 0, 6, 1], [words(16), filled(96, 1)]), "etc2_r8g8b8a8_srgb_block 4×4×1 cube 6 96"],
  [ktx([0, 1, 0, 0x93b6, 0, 9, 6, 0, 2, 1, 1], [words(64), filled(64, 1)]), "astc_8x6_unorm_block 9×6×1 2d_array 2 64"],
  [
    ktx([0x8368, 4, 0x1908, 0x8059, 0, 2, 0, 0, 0, 1, 1], [words(8), filled(8, 1)]),
    "a2b10g10r10_unorm_pack32 2×1×1 1d 1 8",
  ],
  [ktx([0x1401, 1, 0x190a, 0x8045, 0, 2, 1, 0, 0, 1, 1], [words(4), filled(4, 1)]), "r8g8_unorm 2×1×1 2d 1 4 r,r,r,g"],
  [dds({ ...DXT1, levels: 2 }, filled(24, 1)), "bc1_rgba_unorm_block 8×4×1 2d 1 16+8"],
  [dds({ extent: [4, 4], dx10: [96, 3, 4, 2] }, filled(192, 1)), "bc6h_sfloat_block 4×4×1 cube_array 12 192"],
  [
    dds({ extent: [1, 1, 2], caps2: 0x200000, pixels: [0x40, 0, 32, 0xff0000, 0xff00, 0xff] }, filled(8, 1)),
    "b8g8r8a8_unorm 1×1×2 3d 1 8 r,g,b,one",
  ],
  [dds({ extent: [1, 1], pixels: [0x20000, 0, 16, 0xffff] }, filled(2, 1)), "r16_unorm 1×1×1 2d 1 2 r,r,r,one"],
];

test("a texture file gives its format, its shape and its levels", async () => {
  for (const [file, summary] of FILES) assert.equal(summarize(await readContainer(file)), summary);
});

test("KTX loses the padding of its rows, and its byte order", async () => {
  const rgb = ktx(
    [0x1401, 1, 0x1907, 0x8051, 0, 1, 2, 0, 0, 1, 2],
    [words(8), [1, 2, 3, 0, 4, 5, 6, 0], words(4), [7, 8, 9, 0]],
  );
  assert.deepEqual(
    (await readContainer(rgb)).levels.map((level) => [...level]),
    [
      [1, 2, 3, 4, 5, 6],
      [7, 8, 9],
    ],
  );
  const big = ktx([0x1403, 2, 0x1903, 0x822a, 0, 2, 1, 0, 0, 1, 1], [bigWords(4), [1, 2, 3, 4]], bigWords);
  assert.deepEqual([...(await readContainer(big)).levels[0]], [2, 1, 4, 3]);
});

test("DDS has its layers gathered by level", async () => {
  const { levels } = await readContainer(dds({ extent: [2, 1], levels: 2, dx10: [61, 3, 0, 2] }, [1, 2, 3, 4, 5, 6]));
  assert.deepEqual(
    levels.map((level) => [...level]),
    [
      [1, 2, 4, 5],
      [3, 6],
    ],
  );
});

test("Basis Universal gives the texels that it was made from, to an image and to a model", async () => {
  const data = Uint8Array.from(times(8 * 8, (i) => [30 * (i % 8), 200, i < 32 ? 0 : 255, 255]).flat());
  const file = readFileSync(new URL("../assets/fixtures/basis.ktx2", import.meta.url));
  const texture = await readContainer(file);
  assert.equal(summarize(texture), "r8g8b8a8_srgb 8×8×1 2d 1 256+64+16+4");
  assertClose(texture.levels[0], data, 3);
  assert.deepEqual((await decodePicture(file)).data, texture.levels[0]);
});

test("an image takes from its files what it does not say itself", async () => {
  const flat = (byte) => raw(ktx2([filled(16, byte)], { ...RGBA, levelCount: 0 }));
  const { program, image } = await render({
    images: {
      cube: { file: raw(FILES[0][0]), format: "bc7_srgb_block", mipLevels: 1 },
      stack: { file: [flat(51), flat(102)] },
    },
  });
  const shapes = [...program.images.values()].map((each) => `${each.format.name} ${each.viewType} ${each.mipLevels}`);
  assert.deepEqual(shapes, ["bc7_srgb_block cube 1", "r8g8b8a8_srgb 2d_array 2"]);
  assert.deepEqual(image("stack", { mipLevel: 1, layer: 1 }).red(), [[0.4]]);
});

test("a description that its file contradicts is refused, as is a file that cannot be used", async () => {
  const file = raw(dds(DXT1, filled(16, 0)));
  for (const [image, message] of [
    [{ file, format: "bc4_unorm_block" }, /"format" does not agree .* bc1_rgba_unorm_block/],
    [{ file, extent: [4, 8] }, /"extent" does not agree .* \[8, 4, 1\]/],
    [{ file, arrayLayers: 2 }, /"arrayLayers" does not agree/],
    [{ file, mipLevels: "all" }, /4 mip levels and contents for 1/],
    [{ file: [file, raw(FILES[0][0])] }, /is 5×5 bc7_unorm_block with 2 mip levels, but/],
    [{ file: raw(dds(DXT1, filled(15, 0))) }, /15 bytes of texels, not 16/],
    [{ file: raw(ktx2([filled(16, 0)], { ...RGBA, vkFormat: 1000054000 })) }, /VkFormat 1000054000 is not supported/],
  ]) {
    await assert.rejects(compile({ images: { image } }), message);
  }
});

test("a damaged texture file is read or refused, and never a fault", async () => {
  for (const seed of times(1500 * ROUNDS, (i) => i)) {
    const random = dice(seed);
    const [whole] = random.pick(FILES);
    const file = whole.slice(0, random.chance(0.2) ? random.int(8, whole.length) : undefined);
    times(random.int(1, 3), () => (file[random.int(8, 200)] = random.pick([0, 1, 2, 6, 255, random.int(0, 255)])));
    await readContainer(file).catch((error) =>
      assert.ok(error instanceof RastrumError, `seed ${seed}: ${error.stack}`),
    );
  }
});
