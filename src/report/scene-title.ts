import type { Location, SceneReport } from "./report.ts";

/** Tells apart the jobs that one scene gives with different params. */
export function sceneTitle({ scene, params }: Pick<SceneReport, "scene" | "params">): string {
  return [scene, ...Object.entries(params).map(([name, value]) => `${name}=${value}`)].join(" ");
}

/** Such as `draw (line 12)`. */
export function withLine(text: string, at: Location | undefined): string {
  return at ? `${text} (line ${at.line})` : text;
}
