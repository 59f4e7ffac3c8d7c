import { Buffer } from "node:buffer";
import type { Expectation, Plane } from "../commands/program.ts";
import type { Buffer as DeviceBuffer } from "../commands/resources.ts";
import type { SessionMemory, Texels } from "../device/session-memory.ts";
import { readTexel } from "../vulkan/texel.ts";
import { overlap } from "./outline.ts";
import { tuple } from "./wording.ts";

/** Why a result needs explaining: it has one value all over, all that differs from the rest has alpha 0, or an expectation failed. */
export type Symptom = "uniform" | "transparent" | "failed";

/** A picture or a buffer. */
export type Subject = Plane | DeviceBuffer;

export interface Complaint {
  readonly subject: Subject;
  readonly symptom: Symptom;
  /** Such as `color.png is (0, 0, 0, 1) all over`. */
  readonly text: string;
  /** Whether the one value that it has is all zeros, and whether its alpha is. */
  readonly isZero?: boolean;
  readonly isClear?: boolean;
  /** The number of the checkpoint at which it was seen, if not at the end of the frame. */
  readonly checkpoint?: number;
}

const repeats = (bytes: Uint8Array, period: number) =>
  Buffer.compare(bytes.subarray(period), bytes.subarray(0, -period)) === 0;

/** Every render pays for this. It starts in the middle, where most pictures differ at once. */
function blankness({ format, width, height, bytes }: Texels): Symptom | undefined {
  const [alpha, size] = [format.channels[3], format.bytes / 4];
  if (width * height === 1) return undefined;
  if (!alpha || size % 1 || alpha.bits > 32 || bytes.byteOffset % 4)
    return repeats(bytes, format.bytes) ? "uniform" : undefined;

  const words = new Int32Array(bytes.buffer, bytes.byteOffset, bytes.length / 4);
  const [alphaWord, alphaMask] = [alpha.offset >> 5, (2 ** alpha.bits - 1) << (alpha.offset & 31)];
  const middle = (Math.floor(height / 2) * width + Math.floor(width / 2)) * size;
  // On a transparent background, zeros are no more than that. In an opaque one they are a hole.
  const isOpaque = (words[alphaWord] & alphaMask) !== 0;
  let [visible, hidesColor] = [-1, false];
  for (let done = 0, at = middle; done < words.length; done += size, at = at + size < words.length ? at + size : 0) {
    const isVisible = (words[at + alphaWord] & alphaMask) !== 0;
    if (isVisible && visible < 0) visible = at;
    for (let i = 0; i < size; i++) {
      if (!isVisible) hidesColor ||= isOpaque || words[at + i] !== 0;
      else if (words[at + i] !== words[visible + i]) return undefined;
    }
  }
  return repeats(bytes, format.bytes) ? "uniform" : hidesColor ? "transparent" : undefined;
}

/** Undefined unless the result, as it is in memory now, shows nothing. `name` is what a note calls it. */
export function complaintAbout(session: SessionMemory, subject: Subject, name: string): Complaint | undefined {
  if (!("image" in subject)) {
    const bytes = session.readBuffer(subject);
    return bytes[0] === 0 && repeats(bytes, 1)
      ? { subject, symptom: "uniform", text: `${name} is all zeros` }
      : undefined;
  }
  const texels = session.readPlane(subject);
  const symptom = blankness(texels);
  if (symptom !== "uniform") return symptom && { subject, symptom, text: `all that is drawn in ${name} has alpha 0` };
  const { format, bytes } = texels;
  const value = readTexel(format, new DataView(bytes.buffer, bytes.byteOffset), 0);
  const [isZero, isClear] = [value.every((each) => each === 0), value[3] === 0];
  return { subject, symptom, text: `${name} is ${tuple(value)} all over`, isZero, isClear };
}

/** What an expectation looks at. */
export function subjectsOf(expectation: Expectation): Subject[] {
  if (expectation.kind === "fail") return [];
  if (expectation.kind === "sameAs")
    return expectation.sources.map((each) => (each.kind === "image" ? each.plane : each.buffer));
  return [expectation.kind === "values" ? expectation.start.buffer : expectation.plane];
}

/** Whether expectations, if they hold, show that a result is as it was meant. One on a picture's corner does not. */
export function vouchFor(expectations: readonly Expectation[], subject: Subject): boolean {
  const own = expectations.filter((each) =>
    subjectsOf(each).some((other) =>
      "image" in other && "image" in subject ? overlap(other, subject) : other === subject,
    ),
  );
  if (!("image" in subject)) return own.length > 0;
  const [width, height] = subject.image.extent.map((length) => Math.max(length >> subject.mipLevel, 1));
  const rects = own.map((each) => ("rect" in each ? each.rect : [0, 0, width, height]));
  const reachesInside = ([x, y, across, down]: readonly number[]) =>
    x < width * 0.9 && x + across > width * 0.1 && y < height * 0.9 && y + down > height * 0.1;
  return rects.some(reachesInside);
}
