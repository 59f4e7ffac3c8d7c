import {
  broadcast,
  type Float,
  float,
  halves,
  type Int,
  loadConstant,
  perLane,
  pickBytes,
  shuffle,
  transpose,
} from "../../jit/build/mod.ts";
import type { Format } from "../../vulkan/formats.ts";
import { toRgba } from "../texel/decode.ts";
import type { Blender } from "./blender.ts";
import type { RowAddress } from "./footprint.ts";
import type { TexelWords } from "./surface.ts";

// Here a vector holds the four channels of one pixel, and a blend is a vector for each pixel of the quad. Texels are
// then used as they are loaded: one multiply-add weighs both texels of a row, in all channels.

const PIXELS = [0, 1, 2, 3];
/** What all the weights add up to, exactly: as much as a signed half holds, while a 128th of it is still whole. */
const WHOLE_WEIGHT = 255 << 7;
const NO_BYTE = 0x80;

export const hasByteChannels = ({ numeric, channels }: Format): boolean =>
  numeric === "unorm" && channels.every(({ bits }) => bits === 8);

/** Puts each channel of a row's two texels, `stride` bytes apart, side by side as two halves. */
function pairChannels({ channels }: Format, row: Int, stride: number): Int {
  const patterns = PIXELS.map((i) => {
    const byte = (channels[i]?.offset ?? 0) / 8;
    return byte | (NO_BYTE << 8) | ((byte + stride) << 16) | (NO_BYTE << 24);
  });
  return pickBytes(row, perLane(patterns));
}

/** Cuts a whole number in two, the second of which is that fraction of it. */
function divide(share: Float, fraction: Float): Float[] {
  const second = share.mul(fraction).round();
  return [share.sub(second), second];
}

/** For each row, the weights of its two texels as halves. */
function rowWeights(whole: Float, [across, ...others]: readonly Float[]): Int[] {
  const shares = others.reduceRight((parts, fraction) => parts.flatMap((part) => divide(part, fraction)), [whole]);
  // share + right × (2¹⁶ − 1) is right in the high half and the rest in the low. The rounding biases cancel.
  return shares.map((share) => share.roundToLowBits().add(share.mul(across).roundToLowBits().mul(0xffff)));
}

/** A row of a footprint: for one pixel, a vector that starts with its two texels. */
type Row = (pixel: number) => Int;

/** The weighted sum of the rows, a pixel at a time. */
function weighRows(format: Format, rows: readonly Row[], stride: number, weights: readonly Int[]): Int[] {
  return PIXELS.map((pixel) =>
    rows
      .map((row, i) => halves.dot(pairChannels(format, row(pixel), stride), broadcast(weights[i], pixel)))
      .reduce((a, b) => a.add(b)),
  );
}

const rowsAt = (addresses: readonly RowAddress[]): Row[] =>
  addresses.map(
    (address) => (pixel) => loadConstant.quad(address.map((term) => broadcast(term, pixel)).reduce((a, b) => a.add(b))),
  );

const rowsOf = (texels: readonly TexelWords[]): Row[] =>
  texels.flatMap<Row>(([right], i) =>
    i % 2 ? (pixel) => shuffle(texels[i - 1][0], right, [pixel, pixel + 4, pixel, pixel + 4]) : [],
  );

/** How a weighted sum of codes becomes a colour. */
const SCALES = {
  /** In two parts, so that a whole code gives just what a fetch does: its product with the float nearest 1/255. */
  floats: (sum: Float) => sum.mul(2 ** -23).add(sum.mul(Math.fround(1 / 255) / WHOLE_WEIGHT - 2 ** -23)),
  /** Rounding to a byte hides the last bit. */
  bytes: (sum: Float) => sum.mul(1 / (255 * WHOLE_WEIGHT)),
};

/** For formats with `hasByteChannels`. `results` is what the filtered colours end up as. */
export function byteBlender(format: Format, results: keyof typeof SCALES): Blender {
  return {
    filter({ read, fractions }, between) {
      const share = between ? divide(float(WHOLE_WEIGHT), between.fraction)[between.step] : float(WHOLE_WEIGHT);
      const weights = () => rowWeights(share, fractions);
      return read(
        (addresses) => weighRows(format, rowsAt(addresses), format.bytes, weights()),
        (texels) => weighRows(format, rowsOf(texels), 4, weights()),
      );
    },
    // Each level's share is in its weights.
    mix: (a, b) => a.map((sum, pixel) => sum.add(b[pixel])),
    finish(blend) {
      const channels = transpose(blend).map((sum) => SCALES[results](sum.toFloat()).bits);
      return toRgba(format, channels.slice(0, format.channels.length));
    },
  };
}
