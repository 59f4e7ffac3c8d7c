import type { RastrumError } from "../base/errors.ts";
import { Job } from "../render/job.ts";
import type { Figure, SceneReport } from "../report/report.ts";
import type { Detail } from "../report/report-formats.ts";

/** What to render. */
export interface Subject {
  readonly file: string;
  readonly params: Readonly<Record<string, string>>;
  /** If given, the outputs are those of this frame alone. */
  readonly frame?: number;
  /** Whether that frame needs nothing of those before it, so that they need not be run. */
  readonly independentFrames?: boolean;
}

/** What all the jobs of a batch have in common. */
export interface Settings {
  readonly out: string;
  readonly root?: string;
  /** For each job; 0 for none. */
  readonly timeoutSeconds: number;
  readonly strict: boolean;
  readonly png: "fast" | "small";
  readonly update: boolean;
  readonly sanitize?: boolean;
  readonly resume: boolean;
  readonly detail: Detail;
}

/** What to render, and where its outputs go. */
export interface PlannedJob extends Subject {
  /** Under the batch's folder, with `/` between the parts. It neither is, nor holds, that of another job. */
  readonly folder: string;
}

/** All that a process needs to do a job. Jobs and results are JSON, since they pass through pipes and queues. */
export interface BatchJob extends PlannedJob, Settings {
  /** Whether the file itself may lie outside the root folder. */
  readonly anywhere?: boolean;
}

/** How a job ended, well or not. */
export interface JobResult {
  readonly report: SceneReport;
  /** Each PNG is in base 64. */
  readonly figures: readonly (Omit<Figure, "png"> & { readonly png: string })[];
  /** The JSON files that the job read, by their absolute paths: no report may replace one. */
  readonly dependencies: readonly string[];
  /** The largest resident size so far of the process that did it. */
  readonly peakMemoryBytes?: number;
}

/** Takes the result of the job at an index. */
export type ResultListener = (result: JobResult, index: number) => void;

/** Somewhere to have jobs done: on this machine, or on a queue. */
export interface Runner {
  /** Resolves when each job has had its result, in any order. */
  runAll(jobs: readonly PlannedJob[], settings: Settings, onResult: ResultListener): Promise<void>;
  /** Gives up what is not done. */
  close(): Promise<void>;
}

/** The parts of a report that tell which job it is about. */
export function identityOf({
  file,
  params,
  frame,
  folder,
}: PlannedJob): Pick<SceneReport, "scene" | "params" | "folder"> {
  return { scene: file, params: frame === undefined ? params : { ...params, frame: String(frame) }, folder };
}

/** The result of a job that came to no end of its own. */
export function failedResult(job: PlannedJob, error: RastrumError): JobResult {
  const { report } = new Job({ file: job.file }, {}).finish(error);
  return { report: { ...report, ...identityOf(job) }, figures: [], dependencies: [] };
}
