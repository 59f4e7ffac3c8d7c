import type { Pipeline } from "../script/pipeline.ts";
import type { Tolerance } from "../script/probes.ts";
import type { Scanner } from "../script/scanner.ts";
import type { ScriptStep } from "../script/scene-writer.ts";
import type { Store } from "../script/store.ts";
import type { Value } from "../script/values.ts";
import type { Tool } from "../script-tools.ts";

/** What the commands of a `[test]` section have set so far, and the steps that they have made. */
export interface TestState {
  readonly scanner: Scanner;
  readonly tool: Tool;
  readonly pipeline: Pipeline;
  readonly framebuffer: Store;
  readonly steps: ScriptStep[];
  /** Draws and dispatches that VkRunner has recorded, and submits only at the next probe. */
  readonly pending: ScriptStep[];
  /** The pipeline as each draw and dispatch has found it. */
  readonly snapshots: Pipeline[];
  pushed: readonly Value[];
  tolerances: readonly Tolerance[];
}

/** Amber runs a command at once. */
export function record({ tool, steps, pending }: TestState, step: ScriptStep): void {
  (tool === "amber" ? steps : pending).push(step);
}

/** Runs what has been recorded. */
export function submit({ steps, pending }: TestState): void {
  for (const step of pending.splice(0)) steps.push(step);
}
