import { printableJson } from "../base/printable.ts";
import type { Report } from "./report.ts";

const tidy = (_: string, value: unknown) =>
  typeof value === "number" && !Number.isInteger(value) ? Number(value.toPrecision(6)) : value;

/** Fractions keep six digits, and the text is safe to print on a terminal. */
export function jsonReport(report: Report): string {
  return `${printableJson(JSON.stringify(report, tidy, 2))}\n`;
}
