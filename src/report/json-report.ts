import type { Report } from "./report.ts";

const tidy = (_: string, value: unknown) =>
  typeof value === "number" && !Number.isInteger(value) ? Number(value.toPrecision(6)) : value;

/** JSON leaves these as they are, but a terminal would obey them. */
const STEERING = /[\u007f-\u009f\u202a-\u202e\u2066-\u2069]/g;

/** Fractions keep six digits, and the text is safe to print on a terminal. */
export function jsonReport(report: Report): string {
  const spell = (character: string) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return `${JSON.stringify(report, tidy, 2).replace(STEERING, spell)}\n`;
}
