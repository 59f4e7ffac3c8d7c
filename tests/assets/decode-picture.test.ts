import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { decodePicture } from "../../src/assets/decode-picture.ts";
import { assemble, decodeIndependently, idat, ihdr } from "./png-files.ts";
import { assertClose, randomIntegers, refuses } from "./support.ts";

/** The pass of each pixel in an 8×8 block, as the PNG specification draws it. */
const ADAM7 = ["16462646", "77777777", "56565656", "77777777", "36463646", "77777777", "56565656", "77777777"];
const LAYOUTS = [
  { colorType: 0, samples: 1, depths: [1, 2, 4, 8, 16] },
  { colorType: 2, samples: 3, depths: [8, 16] },
  { colorType: 3, samples: 1, depths: [1, 2, 4, 8] },
  { colorType: 4, samples: 2, depths: [8, 16] },
  { colorType: 6, samples: 4, depths: [8, 16] },
];
const random = randomIntegers(1);
const noise = (length) => Array.from({ length }, () => random(256));

/** Any bytes are valid rows, under any filter. */
function noisyRows(width, height, pixelBits, interlace) {
  const rows = [];
  for (const pass of interlace ? "1234567" : "*") {
    for (let y = 0; y < height; y++) {
      const count = [...Array(width).keys()].filter((x) => !interlace || ADAM7[y % 8][x % 8] === pass).length;
      if (count > 0) rows.push(random(5), ...noise(Math.ceil((count * pixelBits) / 8)));
    }
  }
  return rows;
}

test("every colour type, depth, filter and interlacing agrees with pngjs", async () => {
  for (const { colorType, samples, depths } of LAYOUTS) {
    for (const depth of depths) {
      for (const [width, height, interlace] of [0, 1].flatMap((i) => [1, 3, 13].map((side) => [side, side + 1, i]))) {
        const palette = Object.entries(colorType === 3 ? { PLTE: noise(3 << depth), tRNS: noise(1) } : {});
        const rows = idat(noisyRows(width, height, samples * depth, interlace));
        const file = assemble([ihdr(width, height, depth, colorType, interlace), ...palette, rows]);
        const { data } = await decodePicture(file);
        assert.equal(data.BYTES_PER_ELEMENT, depth === 16 ? 2 : 1);
        assert.deepEqual([...data], [...decodeIndependently(file).data], `${colorType}, ${depth}, ${width}`);
      }
    }
  }
});

test("black can be the transparent grey", async () => {
  const { data } = await decodePicture(assemble([ihdr(2, 1, 8, 0), ["tRNS", [0, 0]], idat([0, 0, 9])]));
  assert.deepEqual([...data], [0, 0, 0, 0, 9, 9, 9, 255]);
});

test("a damaged PNG is refused with the reason", async () => {
  const [header, rows] = [ihdr(1, 1, 8, 0), idat([0, 7])];
  const good = assemble([header, rows]);
  const cases = [
    [good.subarray(0, -20), /cut short/],
    [Buffer.from(good).fill(9, 42, 43), /IDAT fails its checksum/],
    [Buffer.from(good).fill(10, 4, 5), /text mode/],
    [assemble([rows]), /no header/],
    [assemble([header]), /no pixel data/],
    [assemble([ihdr(0, 1, 8, 0), rows]), /size is 0×1/],
    [assemble([ihdr(1, 1, 8, 1), rows]), /no colour type 1/],
    [assemble([ihdr(1, 1, 3, 2), rows]), /cannot have 3 bits/],
    [assemble([ihdr(1, 1, 8, 3), rows]), /no palette/],
    [assemble([ihdr(1, 1, 8, 3), ["PLTE", [1, 2, 3]], rows]), /no colour 7/],
    [assemble([header, idat([5, 7])]), /no row filter 5/],
    [assemble([header, idat([0])]), /cut short/],
    [assemble([ihdr(16000, 16000, 8, 6), rows]), /cut short/],
    [assemble([header, idat(new Uint8Array(1 << 20))]), /does not decompress to the size/],
    [Buffer.from("II*\0"), /a TIFF file/],
    [Buffer.alloc(0), /empty/],
  ];
  for (const [file, message] of cases) await refuses(decodePicture(file), message);
});

test("a text chunk without its terminator, on which upng-js never returns, is passed over", async () => {
  const { data } = await decodePicture(assemble([ihdr(1, 1, 8, 0), idat([0, 7]), ["iTXt", [65]]]));
  assert.deepEqual([...data], [7, 7, 7, 255]);
});

const jpeg = (name) => readFileSync(new URL(`fixtures/${name}.jpg`, import.meta.url));

test("baseline and progressive JPEG give the gradient that libjpeg was given", async () => {
  const gradient = Array.from({ length: 37 * 21 }, (_, i) => [i % 37, Math.floor(i / 37)]).flatMap(([x, y]) => [
    40 + 4 * x,
    60 + 6 * y,
    200 - 2 * x - 2 * y,
    255,
  ]);
  assertClose((await decodePicture(jpeg("baseline"))).data, gradient, 4);
  // Its chroma has half the resolution.
  assertClose((await decodePicture(jpeg("progressive"))).data, gradient, 10);
});

test("a JPEG that is cut short or arithmetic-coded is refused", async () => {
  const file = jpeg("baseline");
  for (const end of [30, 200, -40]) await refuses(decodePicture(file.subarray(0, end)), /cut short/);
  file[file.indexOf("ffc0", 0, "hex") + 1] = 0xc9;
  await refuses(decodePicture(file), /arithmetic/, { name: "UnsupportedError" });
});

test("a picture's size is checked before it is decoded", async () => {
  const limit = { name: "LimitError" };
  await refuses(decodePicture(assemble([ihdr(16385, 1, 8, 0), idat([])])), /along a side; the limit is 16384/, limit);
  await refuses(decodePicture(assemble([ihdr(16384, 16384, 16, 0), idat([])])), /bytes of pixels/, limit);
  const file = jpeg("baseline");
  file.writeUInt16BE(60000, file.indexOf("ffc0", 0, "hex") + 7);
  await refuses(decodePicture(file), /60000 pixels along a side/, limit);
});
