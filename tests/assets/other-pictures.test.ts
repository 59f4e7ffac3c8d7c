import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import jpegJs from "jpeg-js";
import { decodePicture } from "../../src/assets/decode-picture.ts";
import { RastrumError } from "../../src/base/errors.ts";
import { dice, ROUNDS, times } from "../support/dice.ts";
import { assertClose, refuses } from "./support.ts";

/** What Pillow was given for each fixture. */
const GRADIENT = times(37 * 21, (i) => [i % 37, Math.floor(i / 37)]).flatMap(([x, y]) => [
  40 + 4 * x,
  60 + 6 * y,
  200 - 2 * x - 2 * y,
  255,
]);
const fixture = (name) => readFileSync(new URL(`fixtures/${name}`, import.meta.url));
const pixelsOf = async (file) => [...(await decodePicture(file)).data];
const edited = (file, pattern, replacement) =>
  Buffer.from(file.toString("latin1").replace(pattern, replacement), "latin1");
const withoutAdobe = (file) => edited(file, /\xff\xee..Adobe.{7}/s, "");

test("JPEG is RGB by its marker or by the names of its components, and CMYK with or without a marker", async () => {
  for (const file of ["rgb.jpg", "cmyk.jpg"].map(fixture)) {
    assert.ok(withoutAdobe(file).length < file.length);
    for (const each of [file, withoutAdobe(file)]) assertClose(await pixelsOf(each), GRADIENT, 4);
  }
});

test("fill bytes, stray bytes and a missing end do not change a JPEG", async () => {
  for (const file of ["rgb.jpg", "progressive.jpg"].map(fixture)) {
    const filled = edited(file, /\xff[\xd0-\xd7\xd9\xda]/g, "\xff\xff$&");
    for (const each of [filled, edited(file, /\xff\xdb/, "junk$&"), file.subarray(0, -2), file.subarray(0, -1)]) {
      assert.deepEqual(await pixelsOf(each), await pixelsOf(file));
    }
  }
});

test("a JPEG that ends at a restart marker, or between scans, is cut short", async () => {
  const [restarted, progressive] = ["rgb.jpg", "progressive.jpg"].map(fixture);
  await refuses(decodePicture(restarted.subarray(0, restarted.indexOf("ffd3", 0, "hex"))), /cut short/);
  await refuses(decodePicture(progressive.subarray(0, progressive.lastIndexOf("ffc4", -1, "hex"))), /cut short/);
});

test("a JPEG without Huffman tables has the usual ones", async () => {
  const { data } = jpegJs.encode({ width: 37, height: 21, data: Uint8Array.from(GRADIENT) }, 95);
  const start = data.indexOf("ffc4", 0, "hex");
  const bare = Buffer.concat([data.subarray(0, start), data.subarray(start + 2 + data.readUInt16BE(start + 2))]);
  assertClose(await pixelsOf(bare), GRADIENT, 4);
});

test("WebP and GIF give their picture, or their first", async () => {
  assertClose(await pixelsOf(fixture("animated.webp")), GRADIENT, 0);
  assertClose(await pixelsOf(fixture("lossy.webp")), GRADIENT, 8);
  assertClose(await pixelsOf(fixture("interlaced.gif")), GRADIENT, 8);
});

const [RED, GREEN, BLUE, WHITE] = [
  [255, 0, 0, 255],
  [0, 255, 0, 255],
  [0, 0, 255, 255],
  [255, 255, 255, 255],
];
/** Each of the files below is this picture of 2×2. */
const SQUARES = [...RED, ...GREEN, ...BLUE, ...WHITE];
const [BGR_TOP, BGR_BOTTOM] = [
  [0, 0, 255, 0, 255, 0],
  [255, 0, 0, 255, 255, 255],
];
const words = (...numbers) => [...new Uint8Array(Int32Array.from(numbers).buffer)];

const tga = ({ type, bits, flags = 0, map = [0, 0, 0, 0, 0] }, data) =>
  Buffer.from([1, Number(map[2] > 0), type, ...map, 0, 0, 0, 0, 2, 0, 2, 0, bits, flags, 99, ...data]);

function bmp(header, data) {
  return Buffer.from([66, 77, ...words(0, 0, 14 + header.length), ...header, ...data]);
}
const windows = ({ size = 40, height = 2, bits, compression = 0, rest = [] }) => [
  ...words(size, 2, height, 1 + (bits << 16), compression, 0, 0, 0, bits <= 8 ? 4 : 0, 0, ...rest),
  ...Array(Math.max(size - 40 - 4 * rest.length, 0)).fill(0),
];
const PALETTE = [0xff0000, 0xff00, 0xff, 0xffffff];

const SQUARE_FILES = {
  "TGA from the bottom": tga({ type: 2, bits: 24 }, [...BGR_BOTTOM, ...BGR_TOP]),
  "TGA of 16 bits, from the top right": tga({ type: 2, bits: 16, flags: 0x30 }, words(0x7c0003e0, 0x001f7fff)),
  "TGA with an alpha that is not used": tga({ type: 2, bits: 32, flags: 0x28 }, words(...PALETTE)),
  "TGA of runs into a map": tga({ type: 9, bits: 8, flags: 0x20, map: [5, 0, 4, 0, 24] }, [
    ...BGR_TOP,
    ...BGR_BOTTOM,
    2,
    5,
    6,
    7,
    0x80,
    8,
  ]),
  "BMP with padded rows": bmp(windows({ bits: 24 }), [...BGR_BOTTOM, 0, 0, ...BGR_TOP, 0, 0]),
  "BMP of 565": bmp(
    windows({ bits: 16, height: -2, compression: 3, rest: [0xf800, 0x7e0, 0x1f] }),
    words(0x07e0f800, 0xffff001f),
  ),
  "BMP of version 5 without masks": bmp(windows({ size: 124, bits: 32, height: -2 }), words(...PALETTE)),
  "BMP of runs": bmp(windows({ bits: 8, compression: 1, rest: PALETTE }), [1, 2, 1, 3, 0, 0, 1, 0, 1, 1, 0, 1]),
  "BMP of OS/2": bmp([...words(12, 0x20002, 0x40001), ...BGR_TOP, ...BGR_BOTTOM], words(0x23, 0x01)),
};

for (const [name, file] of Object.entries(SQUARE_FILES)) {
  test(`a ${name} is read`, async () => assert.deepEqual(await pixelsOf(file), SQUARES));
}

test("alpha is kept in TGA and BMP", async () => {
  const pixels = words(0x80ff0000, 0, 0, 0);
  const masks = [0xff0000, 0xff00, 0xff, 0xff000000];
  for (const file of [
    tga({ type: 2, bits: 32, flags: 0x28 }, pixels),
    bmp(windows({ size: 108, bits: 32, height: -2, compression: 3, rest: masks }), pixels),
  ]) {
    assert.deepEqual((await pixelsOf(file)).slice(0, 8), [255, 0, 0, 128, 0, 0, 0, 0]);
  }
});

test("a picture that is cut short is refused", async () => {
  const files = ["lossy.webp", "interlaced.gif"].map(fixture).map((file) => file.subarray(0, -60));
  for (const name of ["TGA from the bottom", "TGA of runs into a map", "BMP of 565"])
    files.push(SQUARE_FILES[name].subarray(0, -1));
  for (const file of files) await refuses(decodePicture(file), /cut short/);
});

test("a damaged TGA, BMP, GIF or WebP is read or refused, and never a fault", async () => {
  const files = [
    ...Object.values(SQUARE_FILES),
    ...["lossy.webp", "animated.webp", "interlaced.gif", "interlaced.gif"].map(fixture),
  ];
  for (const seed of times(1000 * ROUNDS, (i) => i)) {
    const random = dice(seed);
    const whole = random.pick(files);
    const file = Uint8Array.from(whole.subarray(0, random.chance(0.2) ? random.int(1, whole.length) : undefined));
    times(random.int(1, 3), () => (file[random.int(0, file.length)] = random.pick([0, 1, 255, random.int(0, 255)])));
    await decodePicture(file).then(
      ({ width, height, data }) => assert.ok(width * height > 0 && data.length === 4 * width * height, `seed ${seed}`),
      (error) => assert.ok(error instanceof RastrumError, `seed ${seed}: ${error.stack}`),
    );
  }
});
