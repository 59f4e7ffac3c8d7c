import type { BufferEquals } from "../../commands/program.ts";
import { readTexel } from "../../vulkan/texel.ts";
import { counted, grouped } from "../quantities.ts";
import { contrast, isWithin, type Mismatch } from "./mismatch.ts";

const MOST_LISTED = 5;

const viewOf = (bytes: Uint8Array) => new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);

/** `contents` is the whole buffer. */
export function compareValues(expectation: BufferEquals, contents: Uint8Array): Mismatch | undefined {
  const { start, format, tolerance } = expectation;
  const views = [viewOf(contents.subarray(start.offset)), viewOf(expectation.wanted)];
  const isLong = format.bytes === 8 && format.numeric !== "sfloat";
  const disagreement = (at: number) => {
    const [found, wanted] = views.map((view) => readTexel(format, view, at)[0]);
    if (!isLong) return isWithin(found, wanted, tolerance) ? undefined : contrast([found], [wanted], 7);
    // A double holds only 53 of these bits.
    const [a, b] = views.map((view) => view[format.numeric === "sint" ? "getBigInt64" : "getBigUint64"](at, true));
    const allowed = tolerance.absolute + tolerance.relative * Math.abs(wanted);
    return Math.abs(Number(a - b)) <= allowed ? undefined : `found ${a}, wanted ${b}`;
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
