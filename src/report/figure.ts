import type { SceneReport } from "./report.ts";

/** A picture for the HTML report. */
export interface Figure {
  readonly role: "output" | "wanted" | "found" | "difference" | "overdraw";
  /** Into the scene's outputs, its expectations or its profile's steps, as the role has it. */
  readonly index: number;
  readonly png: Uint8Array;
}

/** What the report writers take for each scene. */
export interface IllustratedReport {
  readonly report: SceneReport;
  readonly figures: readonly Figure[];
}
