// These types are the JSON report. Fields may be added; one that is renamed or removed needs a new version.
import type { TargetName } from "../runtime/target-names.ts";
import type { PagePart } from "./markup.ts";

export const REPORT_VERSION = 1;

/** By exit status: all is well, an expectation failed or the sanitizer has findings, the input is wrong, a limit was hit or Rastrum has a fault. */
export const STATUSES = ["passed", "failed", "invalid", "aborted"] as const;
/** A batch skips a script that needs something which Rastrum lacks. That does not raise the exit status. */
export type Status = (typeof STATUSES)[number] | "skipped";

/** A place in a source. Lines and columns count from 1. */
export interface Location {
  readonly file: string;
  readonly line: number;
  readonly column: number;
  /** The start of that line, without its indentation. */
  readonly source: string;
}

/** An error, a warning, or a note on why a picture shows nothing. */
export interface Message {
  readonly severity: "error" | "warning" | "note";
  readonly message: string;
  readonly at?: Location;
  readonly notes: readonly { readonly message: string; readonly at?: Location }[];
  readonly help?: string;
  /** The VUID of the valid-usage rule that was broken. */
  readonly rule?: string;
  /** All of the above, as the terminal shows it. */
  readonly text: string;
}

export interface OutputReport {
  /** Relative to the output folder. */
  readonly name: string;
  readonly kind: "image" | "animation" | "buffer";
  /** Of the file, if one was written. */
  readonly bytes?: number;
  readonly width?: number;
  readonly height?: number;
  /** Of the samples or the buffer's bytes, not of the PNG, so it is the same on every machine. */
  readonly sha256?: string;
}

export interface ExpectationReport {
  readonly description: string;
  readonly at?: Location;
  /** `updated` means that the reference picture was written anew. */
  readonly status: "passed" | "failed" | "updated";
  readonly failure?: Message;
}

export type FindingKind = "out-of-bounds" | "never-written" | "not-finite" | "divergence" | "race" | "missing-barrier";

/** Something that Rastrum defines and a GPU does not. */
export interface FindingReport extends Message {
  readonly kind: FindingKind;
  /** Of the invocations, or of the commands, over all frames. */
  readonly count: number;
  /** The first of those invocations, in words. */
  readonly invocation?: string;
}

export interface QueryReport {
  readonly pool: string;
  readonly type: string;
  readonly query: number;
  /** As `vkGetQueryPoolResults` orders them. */
  readonly values: readonly number[];
}

/** What some draws or dispatches did. */
export interface Counts {
  readonly vertices: number;
  readonly verticesShaded: number;
  readonly primitives: number;
  /** Only where tessellation or a geometry shader runs: the primitives that go on to be clipped in their place. */
  readonly primitivesMade?: number;
  /** Wholly past a plane that clips. At the sides that is the guard band, thousands of pixels round the viewport. */
  readonly primitivesOutside: number;
  /** Of the others: facing away, beside the viewport or the scissor, or too small to touch a sample. */
  readonly primitivesCulled: number;
  readonly primitivesClipped: number;
  readonly fragmentsShaded: number;
  /** Covered, but not shaded: they failed an early test or were hidden. */
  readonly fragmentsRejected: number;
  /** The share of the fragment shader's lanes that held a fragment. Absent if none ran. */
  readonly laneOccupancy?: number;
  readonly computeInvocations: number;
}

/** A draw or a dispatch. The turns of a `repeat` are added up. */
export interface DrawReport {
  readonly command: string;
  readonly at?: Location;
  readonly pipeline: string;
  readonly labels: readonly string[];
  readonly calls: number;
  /** Summed over the threads. */
  readonly threadMs: number;
  readonly counts: Counts;
}

export interface StepReport {
  readonly kind: "pass" | "dispatch" | "transfer" | "marker";
  readonly command: string;
  readonly at?: Location;
  /** The debug labels round it, outermost first. */
  readonly labels: readonly string[];
  readonly startMs: number;
  readonly durationMs: number;
  readonly draws: readonly DrawReport[];
}

/** One frame, command by command. */
export interface ProfileReport {
  readonly frameMs: number;
  readonly counts: Counts;
  readonly steps: readonly StepReport[];
  /** Each debug label with all inside it: the time of whole steps, and the thread time of draws and dispatches. */
  readonly labels: readonly {
    readonly path: readonly string[];
    readonly durationMs: number;
    readonly threadMs: number;
  }[];
}

export interface FrameTimes {
  readonly median: number;
  readonly min: number;
  readonly p95: number;
  readonly max: number;
  readonly mean: number;
  /** Half the width of the mean's 95% confidence interval. */
  readonly marginOfError: number;
  /** The times in their order, thinned out evenly if there are many. */
  readonly series: readonly number[];
}

/** A place in a shader. Without the text of its file, only the line is known. */
export type ShaderLocation = Pick<Location, "file" | "line"> & Partial<Location>;

/** What one call of `debugPrintfEXT` printed. */
export interface PrintedMessage {
  readonly message: string;
  /** Absent if the SPIR-V has no source positions. */
  readonly at?: ShaderLocation;
  readonly shader: string;
  readonly stage: string;
  /** Only in a scene of several. */
  readonly frame?: number;
  readonly command: string;
  /** The number that `inspect` gives it. */
  readonly draw?: number;
  readonly dispatch?: number;
  /** Such as `{ x: 3, y: 4, instance: 0, primitive: 1 }`. */
  readonly invocation: Readonly<Record<string, number>>;
  /** All of the above, as the terminal shows it. */
  readonly text: string;
}

export interface PrintReport {
  readonly messages: readonly PrintedMessage[];
  /** How many more there were than are kept. */
  readonly dropped: number;
}

export type Phase = "load" | "compile" | "link" | "render" | "write" | "judge";

/** All about one scene. */
export interface SceneReport {
  readonly scene: string;
  /** The params that were overridden. */
  readonly params: Readonly<Record<string, string>>;
  readonly status: Status;
  /** Those of failed expectations are with the expectations. */
  readonly diagnostics: readonly Message[];
  readonly threads: number;
  /** The kind of code that ran. Absent if the scene did not get that far. */
  readonly target?: TargetName;
  /** How many were rendered, or timed. */
  readonly frames: number;
  readonly totalMs: number;
  readonly phaseMs: Readonly<Record<Phase, number>>;
  readonly outputs: readonly OutputReport[];
  readonly expectations: readonly ExpectationReport[];
  /** Only if the scene was sanitized. */
  readonly findings?: readonly FindingReport[];
  /** The mean for a frame. */
  readonly stageMs?: Readonly<Record<"geometry" | "tiles" | "compute" | "transfers", number>>;
  /** Those that had a result after the last frame. */
  readonly queries?: readonly QueryReport[];
  /** Only for a scene with `debugPrintfEXT`. */
  readonly printed?: PrintReport;
  /** Of the last frame. */
  readonly profile?: ProfileReport;
  // From a batch only.
  /** The job's folder, relative to that of the batch. */
  readonly folder?: string;
  /** The job was not run again, and this is the report of its earlier run. */
  readonly resumed?: boolean;
  // From a benchmark only.
  readonly frameMs?: FrameTimes;
  /** Points and lines count as triangles. */
  readonly trianglesPerSecond?: number;
  /** Each primitive's covered pixels count, whether they are shaded or not. */
  readonly pixelsPerSecond?: number;
  /** The earlier median and its target, and the change from it as a fraction: above 0 is slower. */
  readonly baseline?: { readonly medianMs: number; readonly change: number; readonly target?: TargetName };
}

interface Machine {
  readonly runtime: string;
  readonly runtimeVersion: string;
  readonly os: string;
  readonly arch: string;
  /** Absent if the runtime may not ask. */
  readonly cpu?: string;
}

/** All about one run of a command. */
export interface Report {
  readonly version: typeof REPORT_VERSION;
  /** The version of Rastrum. */
  readonly rastrum: string;
  readonly command: string;
  /** The worst of the results'. */
  readonly status: Status;
  readonly machine: Machine;
  readonly peakMemoryBytes?: number;
  readonly results: readonly SceneReport[];
}

/** The highest exit status of some results. */
export function exitStatusOf(results: readonly Pick<SceneReport, "status">[]): number {
  return results.reduce(
    (worst, { status }) => (status === "skipped" ? worst : Math.max(worst, STATUSES.indexOf(status))),
    0,
  );
}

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
  /** The frame debugger, if the last frame was captured. */
  readonly debugger?: PagePart;
}

/** Tells apart the jobs that one scene gives with different params. */
export function sceneTitle({ scene, params }: Pick<SceneReport, "scene" | "params">): string {
  return [scene, ...Object.entries(params).map(([name, value]) => `${name}=${value}`)].join(" ");
}

/** Such as `draw (line 12)`. */
export function withLine(text: string, at: Location | undefined): string {
  return at ? `${text} (line ${at.line})` : text;
}
