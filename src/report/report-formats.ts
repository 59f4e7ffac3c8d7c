import { extname } from "node:path";
import { InputError } from "../base/errors.ts";
import { printableJson } from "../base/printable.ts";
import { htmlReport } from "./html/html-report.ts";
import { junitReport } from "./junit-report.ts";
import type { IllustratedReport, Report } from "./report.ts";

const tidy = (_: string, value: unknown) =>
  typeof value === "number" && !Number.isInteger(value) ? Number(value.toPrecision(6)) : value;

/** Fractions keep six digits, and the text is safe to print on a terminal. */
export function jsonReport(report: Report): string {
  return `${printableJson(JSON.stringify(report, tidy, 2))}\n`;
}

/** How much a scene's report must hold, beyond verdicts and the time of each phase. */
export interface Detail {
  /** Hashes of the outputs, and the last frame command by command. */
  readonly profile?: boolean;
  readonly figures?: boolean;
}

interface ReportFormat extends Detail {
  write(report: Report, scenes: readonly IllustratedReport[]): string;
}

const FORMATS = new Map<string, ReportFormat>([
  [".json", { profile: true, write: jsonReport }],
  [".xml", { write: junitReport }],
  [".html", { profile: true, figures: true, write: htmlReport }],
]);

/** The format that a file's extension names. */
export function reportFormat(path: string): ReportFormat {
  const format = FORMATS.get(extname(path).toLowerCase());
  if (format) return format;
  throw new InputError(`cannot tell what kind of report "${path}" should be`, {
    help: "end its name in .json, .html or .xml (JUnit)",
  });
}

/** The detail that these report files need between them. */
export function detailFor(paths: readonly string[]): Detail {
  const formats = paths.map(reportFormat);
  return { profile: formats.some(({ profile }) => profile), figures: formats.some(({ figures }) => figures) };
}
