import { MAX_THREADS } from "../device/device.ts";
import { Engine } from "../render/engine.ts";
import { DEFAULT_TIMEOUT_SECONDS, type JobOptions } from "../render/job.ts";
import { reportFormat } from "../report/report-formats.ts";
import { TARGET_CHOICES } from "../runtime/target-names.ts";
import type { FlagValues } from "./command.ts";
import { oneOf, optional, PATH, type Parser, repeated, SECONDS, toggle, wholeNumber, withDefault } from "./flag.ts";
import { admitInterrupts, writeUninterrupted } from "./interrupts.ts";

const ASSIGNMENT: Parser<[string, string]> = {
  wanted: "name=value",
  parse(text) {
    const split = text.indexOf("=");
    return split > 0 ? [text.slice(0, split), text.slice(split + 1)] : undefined;
  },
};

const REPORT_PATH: Parser<string> = { ...PATH, parse: (path) => reportFormat(path) && path };

/** Of every command that reads a scene. */
export const SCENE_FLAGS = {
  set: repeated("--set <name=value>", "Override a param of the scene; may be repeated", ASSIGNMENT),
  root: optional("--root <dir>", "Let the scene read files in this folder only", PATH),
  strict: toggle("--strict", "Treat warnings as errors"),
  noCache: toggle("--no-cache", "Neither read nor write the cache of shaders and kernels"),
  target: optional(
    "--target <code>",
    "auto, wasm or x64; the pixels are the same (default: auto)",
    oneOf(...TARGET_CHOICES),
  ),
};

/** Of every command that runs a scene. */
export const RUN_FLAGS = {
  threads: optional("--threads <n>", "How many threads render (default: one a core)", wholeNumber(1, MAX_THREADS)),
  timeout: withDefault("--timeout <seconds>", "Time limit for a scene, or 0", SECONDS, String(DEFAULT_TIMEOUT_SECONDS)),
};

export const REPORT_FLAG = repeated(
  "--report <file>",
  "Write a .json, .html or .xml report; may be repeated",
  REPORT_PATH,
);

/** Of every command that writes outputs. */
export const OUTPUT_FLAGS = {
  out: withDefault("--out <dir>", "The folder for the outputs", PATH, "out"),
  png: withDefault("--png <mode>", "fast, or small for smaller files", oneOf("fast", "small"), "fast"),
  report: REPORT_FLAG,
  update: toggle("--update", "Rewrite reference pictures that are missing or do not match"),
  sanitize: toggle("--sanitize", "Report what is defined here but not on a GPU, such as races and NaNs"),
  quiet: toggle("--quiet", "Print only errors and warnings"),
};

type Given = FlagValues<typeof SCENE_FLAGS> & Partial<FlagValues<typeof RUN_FLAGS>>;

/** An engine whose writes Ctrl-C does not cut short. */
export function engineFor({ threads, noCache, target }: Given): Engine {
  return new Engine({ threads, target, cache: !noCache, write: writeUninterrupted, beforeLongWork: admitInterrupts });
}

export function jobOptionsFor({ set, root, strict, timeout }: Given): JobOptions {
  return { params: Object.fromEntries(set), root, strict, timeoutSeconds: timeout };
}

/** Of the commands that render in a pool of processes. */
export const POOL_FLAGS = {
  jobs: optional("--jobs <n>", "How many small jobs run side by side (default: one a thread)", wholeNumber(1, 256)),
  threads: optional(
    "--threads <n>",
    "How many threads the jobs share (default: one a core)",
    wholeNumber(1, MAX_THREADS),
  ),
};

/** It accepts any text, since a complaint would quote the password. The address is checked when it is used. */
export const QUEUE_ADDRESS: Parser<string> = { wanted: "an address", parse: String };
