import { printableJson } from "../base/printable.ts";

/** A text as a YAML scalar, quoted unless it is plainly safe. */
export function scalar(text: string): string {
  if (/^([\w.][\w./-]*|-?[\d.]+|\[[-\d., ]*\])$/.test(text) && !/^null$/i.test(text)) return text;
  return printableJson(JSON.stringify(text));
}

/** Numbers in flow style, to the precision of a float. */
export function numbers(values: readonly number[]): string {
  return `[${values.map((value) => Number(value.toPrecision(7))).join(", ")}]`;
}

/** Joins the lines that are there, each moved to the right. */
export function indented(spaces: number, lines: readonly (string | false | undefined)[]): string {
  return lines
    .filter((line) => typeof line === "string")
    .join("\n")
    .replace(/^(?=.)/gm, " ".repeat(spaces));
}
