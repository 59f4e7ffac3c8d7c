import { counted, grouped } from "../base/quantities.ts";
import type { BufferEquals } from "../commands/program.ts";
import { readTexel } from "../vulkan/texel.ts";
import { contrast, isWithin, type Mismatch, viewOf } from "./mismatch.ts";

const MOST_LISTED = 5;

/** Each takes the sign of found − wanted, which is 0 within the tolerance, and NaN if they have no order. */
const RELATIONS: Readonly<Record<BufferEquals["compareOp"], { words: string; holds(sign: number): boolean }>> = {
  equal: { words: "", holds: (sign) => sign === 0 },
  not_equal: { words: "other than ", holds: (sign) => sign !== 0 },
  less: { words: "less than ", holds: (sign) => sign < 0 },
  less_or_equal: { words: "at most ", holds: (sign) => sign <= 0 },
  greater: { words: "more than ", holds: (sign) => sign > 0 },
  greater_or_equal: { words: "at least ", holds: (sign) => sign >= 0 },
};

/** `contents` is the whole buffer. */
export function compareValues(expectation: BufferEquals, contents: Uint8Array): Mismatch | undefined {
  const { start, format, tolerance } = expectation;
  const { words, holds } = RELATIONS[expectation.compareOp];
  const views = [viewOf(contents.subarray(start.offset)), viewOf(expectation.wanted)];
  const isLong = format.bytes === 8 && format.numeric !== "sfloat";
  const disagreement = (at: number) => {
    const [found, wanted] = views.map((view) => readTexel(format, view, at)[0]);
    if (!isLong) {
      if (holds(isWithin(found, wanted, tolerance) ? 0 : found - wanted)) return undefined;
      return contrast([found], [wanted], 7).replace("wanted ", `wanted ${words}`);
    }
    // A double holds only 53 of these bits.
    const [a, b] = views.map((view) => view[format.numeric === "sint" ? "getBigInt64" : "getBigUint64"](at, true));
    const allowed = tolerance.absolute + tolerance.relative * Math.abs(wanted);
    return holds(Math.abs(Number(a - b)) <= allowed ? 0 : Number(a - b))
      ? undefined
      : `found ${a}, wanted ${words}${b}`;
  };

  const count = expectation.wanted.length / format.bytes;
  const notes: string[] = [];
  let wrong = 0;
  for (let index = 0; index < count; index++) {
    const at = index * format.bytes;
    const text = disagreement(at);
    if (text && wrong++ < MOST_LISTED) notes.push(`value ${index}, at byte ${start.offset + at}: ${text}`);
  }
  if (wrong === 0) return undefined;
  return { message: `buffer "${start.buffer.name}" differs in ${grouped(wrong)} of ${counted(count, "value")}`, notes };
}
