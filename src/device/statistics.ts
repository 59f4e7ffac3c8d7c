import type { Diagnostic } from "../base/diagnostic.ts";
import type { Origin } from "../commands/command-buffer.ts";
import type { SampleHistory } from "./pixel-watch.ts";
import type { LogContents } from "./shader-log.ts";

/** What one draw or dispatch did. */
export class Counters {
  /** Indices or vertices read, and primitives made of them, in all instances. */
  vertices = 0;
  primitives = 0;
  verticesShaded = 0;
  controlPatches = 0;
  evaluationInvocations = 0;
  geometryInvocations = 0;
  /** In all streams. */
  geometryPrimitives = 0;
  /** Those that came out of the last shader before rasterization. */
  primitivesMade = 0;
  /** Those that went on to clipping, which is all unless rasterization is off. */
  primitivesSubmitted = 0;
  /** Wholly outside the view volume. */
  primitivesOutside = 0;
  primitivesClipped = 0;
  /** Neither outside, nor culled, nor too small to touch a sample. */
  primitivesKept = 0;
  /** For each stream while transform feedback was on: the primitives that fitted in its buffers, and all. */
  captures?: readonly (readonly [captured: number, all: number])[];
  /** Pixels with a covered sample; those that passed the early tests; those that were still visible when shaded. */
  fragmentsCovered = 0;
  fragmentsQueued = 0;
  fragmentsShaded = 0;
  /** How many fewer invocations than queued pixels a shading rate made. It is negative if it made more. */
  fragmentsMerged = 0;
  /** Four lanes each, whether they had a fragment or not. */
  quadsShaded = 0;
  samplesPassed = 0;
  computeInvocations = 0;
  taskInvocations = 0;
  meshInvocations = 0;
  /** Summed over the threads. */
  geometryMs = 0;
  fragmentMs = 0;

  add(other: Counters): void {
    for (const name of COUNTER_NAMES) this[name] += other[name];
  }
}

const COUNTER_NAMES = Object.keys(new Counters()).filter((name) => name !== "captures") as Exclude<
  keyof Counters,
  "add" | "captures"
>[];

/** What the time of a frame is charged to. */
export type TimedStage = "geometry" | "tiles" | "compute" | "transfers";

/** Where a command stands in its frame. */
interface Place {
  readonly origin: Origin;
  /** The debug labels round it, outermost first. */
  readonly labels: readonly string[];
}

/** One execution of a draw or a dispatch. */
export interface WorkProfile extends Place {
  readonly pipeline: string;
  readonly counters: Counters;
}

/** A pass, a dispatch, a transfer or an inserted label. */
export interface StepProfile extends Place {
  readonly kind: "pass" | "dispatch" | "transfer" | "marker";
  /** From the start of the frame. */
  readonly startMs: number;
  readonly durationMs: number;
  /** Its draws, or the dispatch itself. */
  readonly work: readonly WorkProfile[];
  /** For a pass, if it was asked for: how many fragments covered each pixel. */
  readonly overdraw?: { readonly width: number; readonly height: number; readonly counts: Uint32Array };
}

/** What one run of a command buffer found out. */
export interface FrameResult {
  readonly totalMs: number;
  readonly stageMs: Readonly<Record<TimedStage, number>>;
  readonly warnings: readonly Diagnostic[];
  /** Empty unless the command buffer was linked with `profile`. */
  readonly steps: readonly StepProfile[];
  /** Absent if no shader is instrumented. */
  readonly log?: LogContents;
  readonly pixelHistory?: { readonly samples: readonly SampleHistory[]; readonly truncated: boolean };
}
