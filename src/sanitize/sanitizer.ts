import type { Diagnostic } from "../base/diagnostic.ts";
import { counted } from "../base/quantities.ts";
import type { PackedCommands } from "../commands/draw-run.ts";
import type { Program } from "../commands/program.ts";
import type { Session } from "../device/device.ts";
import type { LinkOptions } from "../device/executable.ts";
import type { LogOptions } from "../device/shader-log.ts";
import type { FindingReport } from "../report/report.ts";
import { toMessage } from "../report/to-message.ts";
import { imageBytes } from "../vulkan/image-layout.ts";
import { accessesOf } from "./commands/accesses.ts";
import { bufferStretch, nameOf, type Stretch } from "./commands/stretches.ts";
import { type MapEvent, surveyFrame } from "./commands/survey-frame.ts";
import { Gaps, hullOf, UnwrittenMap } from "./commands/unwritten.ts";
import { type Finding, MEMORY_HELP } from "./finding.ts";
import { FrameChecks, type ShadowMemory } from "./frame-checks.ts";
import { LEDGER_BYTES } from "./shaders/records.ts";

export { SANITIZER } from "./shaders/instrument.ts";

/** Kernels check whole vectors, and so a little past the end of a map. */
const SLACK_BYTES = 64;

/** What one frame must be linked with, and what must follow its run. */
export interface FrameHooks extends Pick<LinkOptions, "stepBefore">, Pick<LogOptions, "own"> {
  /** Takes the device's own warnings, which all tell of something out of bounds. */
  collect(overruns: readonly Diagnostic[]): void;
}

export interface SanitizerOptions {
  /** For commands that are not the user's: they are taken to have every barrier, and to clear all memory. */
  readonly shadersOnly?: boolean;
}

/** Finds, over the frames of one program, what Rastrum defines and a GPU does not. Its shaders must have `SANITIZER`. */
export class Sanitizer {
  readonly #program: Program;
  readonly #session: Session;
  readonly #shadersOnly: boolean;
  readonly #buffers: readonly Stretch[];
  readonly #gaps = new Gaps();
  readonly #map: UnwrittenMap;
  /** By identity. */
  readonly #found = new Map<string, Finding>();
  #ledger: ShadowMemory["ledger"];
  #records = 0;
  #frame = 0;

  /** The session's memory has its initial contents. */
  constructor(program: Program, session: Session, { shadersOnly = false }: SanitizerOptions = {}) {
    this.#shadersOnly = shadersOnly;
    this.#program = program;
    this.#session = session;
    this.#buffers = [...program.buffers.values()].map((buffer) =>
      bufferStretch({ buffer, offset: 0, size: buffer.size }),
    );
    const images = [...program.images.values()].map((image) => ({
      resource: image,
      start: image.memoryOffset,
      end: image.memoryOffset + imageBytes(image),
    }));
    const all = [...this.#buffers, ...images];
    const { start, bytes } = hullOf(session, all);
    this.#map = new UnwrittenMap(session, session.keep(bytes + SLACK_BYTES) - start);
    for (const stretch of shadersOnly ? [] : all) this.#gaps.add(stretch);
    for (const access of program.setup.flatMap(accessesOf)) if (access.use === "write") this.#gaps.remove(access);
    for (const gap of all.flatMap((stretch) => this.#gaps.within(stretch))) this.#map.set(gap, true);
  }

  /** For the frame that was recorded last. */
  prepare(commands: PackedCommands): FrameHooks {
    const survey = surveyFrame(commands, this.#program.dependencies, this.#gaps);
    if (this.#shadersOnly) survey.hazards.length = 0;
    if (survey.mayRace && !this.#ledger) {
      const covers = hullOf(this.#session, this.#buffers);
      this.#ledger = { covers, address: this.#session.keep(Math.ceil(covers.bytes / 4) * LEDGER_BYTES + SLACK_BYTES) };
    }
    const memory = {
      toUnwritten: this.#map.distance,
      buffers: this.#buffers,
      ledger: this.#ledger,
      firstNumber: this.#records,
    };
    const checks = new FrameChecks(this.#session, memory, survey);
    let next = 0;
    const stepBefore = (index: number) => {
      const first = next;
      while (survey.events[next]?.index <= index) next++;
      const events = survey.events.slice(first, next);
      return events.length > 0 ? () => events.forEach((event) => this.#apply(event)) : undefined;
    };
    return { own: (source) => checks.open(source), stepBefore, collect: (overruns) => this.#collect(checks, overruns) };
  }

  #collect(checks: FrameChecks, overruns: readonly Diagnostic[]): void {
    for (const { severity: _, ...overrun } of overruns) {
      const identity = `${overrun.at?.source.path} ${overrun.at?.offset} overrun`;
      this.#add({ ...overrun, kind: "out-of-bounds", identity, count: 1 });
    }
    for (const finding of checks.findings()) this.#add(finding);
    this.#records += checks.sources.length;
    this.#frame++;
  }

  /** All findings so far, for the terminal and for reports. */
  results(): { readonly diagnostic: Diagnostic; readonly report: FindingReport }[] {
    return [...this.#found.values()].map(({ kind, count, invocation, identity: _, notes = [], ...rest }) => {
      const total = { message: `${counted(count, invocation ? "invocation" : "command")} in all [${kind}]` };
      const diagnostic = { severity: "error", ...rest, notes: [...notes, total] } as const;
      return { diagnostic, report: { kind, count, invocation, ...toMessage(diagnostic) } };
    });
  }

  #add(finding: Finding): void {
    const known = this.#found.get(finding.identity);
    const notes = [...(finding.notes ?? []), ...(this.#frame > 0 ? [{ message: `in frame ${this.#frame}` }] : [])];
    this.#found.set(finding.identity, known ? { ...known, count: known.count + finding.count } : { ...finding, notes });
  }

  #apply({ action, stretch, operation: { at }, reader }: MapEvent): void {
    if (action !== "read") this.#map.set(stretch, action === "discarded");
    else if (this.#map.isAllUnwritten(stretch)) {
      this.#add({
        kind: "never-written",
        identity: `${at?.source.path} ${at?.offset} unwritten ${nameOf(stretch)}`,
        message: `${reader} reads ${nameOf(stretch)} uninitialized: it was never written, or not stored`,
        at,
        help: MEMORY_HELP,
        count: 1,
      });
    }
  }
}
