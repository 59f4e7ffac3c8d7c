import type { Origin } from "../commands/command-buffer.ts";
import type { Location } from "../report/report.ts";
import { toLocation } from "../report/to-message.ts";
import { describeIteration } from "../scene/staged.ts";

/** The scene's command behind an operation, as plain data. */
export interface CommandPlace {
  readonly command: string;
  readonly at?: Location;
  /** Such as `i = 3`. */
  readonly iteration?: string;
}

export function commandPlace({ command, at, iteration }: Origin): CommandPlace {
  return { command, at: toLocation(at), iteration: iteration && describeIteration(iteration) };
}

/** Such as `scene.yaml:12 (i = 3)`; without the file, `line 12 (i = 3)`. */
export function placeText({ at, iteration }: CommandPlace, withFile = true): string {
  return `${withFile ? `${at?.file}:` : "line "}${at?.line}${iteration ? ` (${iteration})` : ""}`;
}

/** Pads the cells of rows into columns. The last cell of a row may run on, and so does not widen its column. */
export function align(rows: readonly (readonly string[])[], indent = ""): string[] {
  const widths: number[] = [];
  for (const row of rows) {
    for (const [i, cell] of row.slice(0, -1).entries()) widths[i] = Math.max(widths[i] ?? 0, cell.length);
  }
  const pad = (cell: string, i: number) => (widths[i] ? cell.padEnd(widths[i] + 2) : cell);
  return rows.map((row) => (indent + row.map(pad).join("")).trimEnd());
}
