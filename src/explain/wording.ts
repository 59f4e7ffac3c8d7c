import { grouped } from "../base/quantities.ts";
import type { Range } from "../report/funnel.ts";

/** Four digits are enough to see what is wrong. */
export const short = (value: number): string => String(Number(value.toPrecision(4)));

/** Such as `0.5` or `-1 to 3`. */
export function spread([least, greatest]: Range): string {
  return short(least) === short(greatest) ? short(least) : `${short(least)} to ${short(greatest)}`;
}

export const tuple = (values: readonly number[]): string =>
  values.length === 1 ? short(values[0]) : `(${values.map(short).join(", ")})`;

/** Such as `the one triangle` or `all 12 triangles`; or `3 of 12 triangles`. */
export function share(count: number, total: number, noun: string): string {
  if (count < total) return `${grouped(count)} of ${grouped(total)} ${noun}s`;
  return total === 1 ? `the one ${noun}` : total === 2 ? `both ${noun}s` : `all ${grouped(total)} ${noun}s`;
}

/** Such as `a, b and c`. */
export const listed = (words: readonly string[]): string =>
  words.length < 2 ? words.join("") : `${words.slice(0, -1).join(", ")} and ${words.at(-1)}`;
