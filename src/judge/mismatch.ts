import type { Picture } from "../assets/picture.ts";
import type { Tolerance } from "../commands/program.ts";

/** Pictures of one size, unless the sizes are what is wrong. */
export interface Evidence {
  readonly wanted?: Picture;
  readonly found: Picture;
  readonly difference?: Picture;
}

/** Why an expectation does not hold. */
export interface Mismatch {
  readonly message: string;
  readonly notes: readonly string[];
  /** The first that is wrong, row by row. */
  readonly pixel?: readonly [x: number, y: number];
  /** Reads device memory, so call it before anything else runs. */
  readonly evidence?: () => Evidence;
}

export const viewOf = (bytes: Uint8Array) => new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);

/** A NaN or an infinity passes only for its like. */
export function isWithin(found: number, wanted: number, { absolute, relative }: Tolerance): boolean {
  if (!Number.isFinite(wanted)) return Object.is(found, wanted);
  return Math.abs(found - wanted) <= absolute + relative * Math.abs(wanted);
}

/** Two lists of numbers, with few digits, but enough of them to show that they differ. */
export function contrast(found: readonly number[], wanted: readonly number[], digits = 4): string {
  const show = (values: readonly number[]) => {
    const list = values.map((value) => (Number.isInteger(value) ? value : Number(value.toPrecision(digits))));
    return list.length === 1 ? String(list[0]) : `[${list.join(", ")}]`;
  };
  if (show(found) === show(wanted) && digits < 17) return contrast(found, wanted, digits + 1);
  return `found ${show(found)}, wanted ${show(wanted)}`;
}
