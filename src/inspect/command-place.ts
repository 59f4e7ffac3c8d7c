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
