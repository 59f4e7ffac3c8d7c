import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { test } from "node:test";
import { inflateSync } from "node:zlib";
import { encodeAnimatedPng } from "../../src/assets/encode-animated-png.ts";
import { encodePng } from "../../src/assets/encode-png.ts";
import { encodeInStrips } from "../../src/assets/png/encode-in-strips.ts";
import { assertNumbers } from "../support/assert-numbers.ts";
import { bytesOf } from "./models.ts";
import { assemble, chunksOf, decodeIndependently } from "./png-files.ts";
import { randomIntegers } from "./support.ts";

const random = randomIntegers(2);
const KINDS = [Uint8Array, Uint16Array].flatMap((kind) => [1, 2, 3, 4].map((channels) => ({ kind, channels })));
const RGBA8 = KINDS[3];

function paint(width, height, { kind, channels }, sample = () => random(65536)) {
  return { width, height, channels, data: new kind(width * height * channels).map((_, i) => sample(i)) };
}

function rgbaOf({ width, height, channels, data }) {
  const sources = [
    [0, 0, 0],
    [0, 0, 0, 1],
    [0, 1, 2],
    [0, 1, 2, 3],
  ][channels - 1];
  const rgba = new data.constructor(width * height * 4).fill(65535);
  return bytesOf(rgba.map((full, i) => data[(i >> 2) * channels + sources[i & 3]] ?? full));
}

function assertOpens(file, expectedRgba) {
  // pngjs checks the chunks' checksums, and zlib the stream's.
  inflateSync(chunksOf(file).find(([type]) => type === "IDAT")[1]);
  assert.ok(bytesOf(decodeIndependently(file).data).equals(expectedRgba));
}

const WRITERS = { fast: encodePng, strips: encodeInStrips, small: (picture) => encodePng(picture, { mode: "small" }) };

for (const [name, write] of Object.entries(WRITERS)) {
  test(`${name}: noise of every kind, from 1×1 up, opens unchanged in pngjs`, async () => {
    for (const kind of KINDS) {
      for (const [width, height] of [
        [1, 1],
        [1, 7],
        [4, 4],
        [5, 2],
        [16, 3],
        [33, 17],
      ]) {
        const picture = paint(width, height, kind);
        assertOpens(await write(picture), rgbaOf(picture));
      }
    }
  });
}

test("the checksum holds for the widest rows of the largest bytes", async () => {
  // Each byte is one less than its neighbours to the left and above, so that it is filtered to 255.
  const picture = paint(16384, 9, KINDS[7], (i) => 0x101 * (-((i >> 2) + (i >> 16) + 1) & 255));
  assertOpens(await encodeInStrips(picture), rgbaOf(picture));
});

test("the picture may be shared memory that changes once the call has returned", async () => {
  // The first large picture loads the SIMD writer, and the second finds it loaded.
  for (const [side, mode] of [
    [8, "fast"],
    [8, "small"],
    [731, "fast"],
    [731, "fast"],
  ]) {
    const picture = paint(side, side, RGBA8);
    const data = new Uint8Array(new SharedArrayBuffer(picture.data.length + 8), 4, picture.data.length);
    data.set(picture.data);
    const pending = encodePng({ ...picture, data }, { mode });
    data.fill(0);
    assertOpens(await pending, bytesOf(picture.data));
  }
});

test("small mode takes a palette for few colours, and drops an opaque alpha", async () => {
  for (const [colors, depth, colorType] of [
    [1, 1, 3],
    [3, 2, 3],
    [200, 8, 3],
    [999, 8, 2],
  ]) {
    const picture = paint(41, 30, RGBA8, (i) => (i % 4 === 3 ? 255 : ((i >> 2) % colors) >> (8 * (i % 4))));
    const file = await WRITERS.small(picture);
    assert.deepEqual([...file.subarray(24, 26)], [depth, colorType]);
    assertOpens(file, rgbaOf(picture));
  }
});

test("data that does not fit the size is the caller's fault", async () => {
  await assert.rejects(encodePng({ ...paint(2, 2, RGBA8), width: 3 }), RangeError);
  await assert.rejects(encodeAnimatedPng([paint(2, 2, RGBA8), paint(2, 3, RGBA8)]), RangeError);
});

/** Plays an APNG as its specification says, each frame decoded by pngjs. */
function play(file) {
  const chunks = chunksOf(file);
  const ofType = (...types) => chunks.filter(([type]) => types.includes(type));
  const header = chunks[0][1];
  const [width, pixelBytes] = [header.readUInt32BE(0), header[8] === 16 ? 8 : 4];
  const numbers = ofType("fcTL", "fdAT").map(([, data]) => data.readUInt32BE(0));
  assert.deepEqual(numbers, [...numbers.keys()]);
  assert.equal(ofType("acTL")[0][1].readUInt32BE(0), ofType("fcTL").length);

  let canvas = Buffer.alloc(width * header.readUInt32BE(4) * pixelBytes);
  return ofType("fcTL").map(([, control], i) => {
    const [w, , left, top] = [4, 8, 12, 16].map((at) => control.readUInt32BE(at));
    const [dispose, blend] = control.subarray(24);
    const own = [["IHDR", [...control.subarray(4, 12), ...header.subarray(8)]], ...ofType("PLTE", "tRNS")];
    const data = ofType("IDAT", "fdAT")[i][1].subarray(i === 0 ? 0 : 4);
    const pixels = bytesOf(decodeIndependently(assemble([...own, ["IDAT", data]])).data);
    const [shown, cleared] = [Buffer.from(canvas), Buffer.from(canvas)];
    for (let p = 0; p < pixels.length / pixelBytes; p++) {
      const at = ((top + Math.floor(p / w)) * width + left + (p % w)) * pixelBytes;
      const alpha = pixels[(p + 1) * pixelBytes - 1];
      assert.ok(!blend || alpha === 0 || alpha === 255, "blending a translucent pixel would alter it");
      if (!blend || alpha) pixels.copy(shown, at, p * pixelBytes, (p + 1) * pixelBytes);
      cleared.fill(0, at, at + pixelBytes);
    }
    canvas = [shown, cleared, canvas][dispose];
    return { rgba: shown, seconds: control.readUInt16BE(20) / control.readUInt16BE(22) };
  });
}

test("an animation plays back its frames exactly, translucent ones too", async () => {
  for (const kind of KINDS) {
    for (const side of [1, 4, 24]) {
      const still = paint(side, side, kind);
      const changed = (at) => ({ ...still, data: still.data.map((value, i) => (i % 97 === at ? 230 : value)) });
      const frames = [still, changed(3), still, still, changed(40), paint(side, side, kind)];
      const played = play(await encodeAnimatedPng(frames, { framesPerSecond: 12.5 }));
      assert.equal(played.length, frames.length);
      for (const [i, { rgba, seconds }] of played.entries()) {
        assertNumbers(rgba, rgbaOf(frames[i]), `frame ${i}:`);
        assert.equal(seconds, 0.08);
      }
    }
  }
});
