import { extname } from "node:path";
import type { PackedCommands } from "../commands/draw-run.ts";
import type { Expectation, Output } from "../commands/program.ts";
import type { Session } from "../device/device.ts";
import type { LinkOptions } from "../device/executable.ts";
import { type Finding, join, toNote } from "../explain/finding.ts";
import { foresee } from "../explain/foresee/foresee.ts";
import { type Complaint, complaintAbout, type Subject, subjectsOf, vouchFor } from "../explain/symptoms.ts";
import type { ExtendedProgram } from "../extensions/mod.ts";
import { SCRIPT_TOOLS } from "../import/script-tools.ts";
import type { Job } from "./job.ts";
import { inputName, isModelPath } from "./load-input.ts";

const MOST_FAILURES = 16;

const subjectOf = ({ source }: Output): Subject => (source.kind === "image" ? source.plane : source.buffer);

/** Whether expectations that hold show that the scene does what it is meant to, however odd its commands look. */
const isAsMeant = ({ outputs }: ExtendedProgram, held: readonly Expectation[]): boolean =>
  held.length > 0 && (outputs.length === 0 || outputs.some((output) => vouchFor(held, subjectOf(output))));

/** A test script is about its expectations alone: its outputs are ours, and are often blank. */
const isPassingScript = (job: Job, held: readonly Expectation[]) =>
  held.length > 0 && SCRIPT_TOOLS.has(extname(inputName(job.input)).toLowerCase());

/** A model's scene is ours, so it has no line for the user to change. */
const takesNotes = (job: Job) => !isModelPath(inputName(job.input));

/** The scene is valid, so nothing that goes wrong in the search for notes may fail it. */
async function harmlessly(what: string, search: () => Promise<Finding[]>): Promise<Finding[]> {
  try {
    return await search();
  } catch (error) {
    return [{ message: `${what} has stopped: ${error instanceof Error ? error.message : error}` }];
  }
}

const foreseeHarmlessly = (program: ExtendedProgram, commands: PackedCommands, withWeak = false) =>
  harmlessly("the search for likely mistakes", () => foresee(program, commands, { withWeak }));

/** Gives a job the notes that need no run, as a render whose expectations hold would. */
export async function noteWithoutRunning(job: Job, program: ExtendedProgram): Promise<void> {
  const commands = program.record(0);
  const all = [...program.expectations, ...program.checkpoints.flat()];
  if (takesNotes(job) && !isAsMeant(program, all) && !isPassingScript(job, all))
    job.notes.push(...join(await foreseeHarmlessly(program, commands), [], false).map(toNote));
}

/** Watches a render for results that are blank or wrong, and at its end says why they are. */
export class NoteTaker {
  readonly #job: Job;
  readonly #program: ExtendedProgram;
  readonly #session: Session;
  /** The outputs that have been blank each time that they were due. */
  readonly #blank: Map<Output, Complaint | undefined>;
  readonly #held = new Set<Expectation>();
  readonly #failures: Complaint[] = [];
  #failedFrame?: number;
  #foreseen: readonly Finding[] = [];

  constructor(job: Job, program: ExtendedProgram, session: Session) {
    this.#job = job;
    this.#program = program;
    this.#session = session;
    this.#blank = new Map(program.outputs.map((output) => [output, undefined]));
  }

  /** After a frame has run. */
  async look(frame: number, commands: PackedCommands): Promise<void> {
    if (!takesNotes(this.#job)) return;
    if (frame === 0) this.#foreseen = await foreseeHarmlessly(this.#program, commands);
    for (const output of this.#blank.keys()) {
      if (!output.everyFrame && !output.animation && frame < this.#program.frames - 1) continue;
      const complaint = complaintAbout(this.#session, subjectOf(output), output.fileName(frame));
      if (complaint) this.#blank.set(output, complaint);
      else this.#blank.delete(output);
    }
  }

  /** Right after an expectation was judged, while memory is as it saw it. */
  judged(expectation: Expectation, frame: number, checkpoint?: number): void {
    const status = this.#job.expectations.at(-1)?.status;
    if (status === "passed") this.#held.add(expectation);
    if (status !== "failed") return;
    this.#failedFrame ??= frame;
    if (frame !== this.#failedFrame || this.#failures.length >= MOST_FAILURES) return;
    for (const subject of subjectsOf(expectation)) {
      const name = `"${"image" in subject ? subject.image.name : subject.name}"`;
      const failure = { subject, symptom: "failed", text: `an expectation on ${name} fails` } as const;
      this.#failures.push({ ...(complaintAbout(this.#session, subject, name) ?? failure), checkpoint });
    }
  }

  /** It may run the scene again, which ends the session. */
  async finish(): Promise<void> {
    const [job, program, held] = [this.#job, this.#program, [...this.#held]];
    const hasFailed = this.#failedFrame !== undefined;
    if (!takesNotes(job) || (!hasFailed && isPassingScript(job, held))) return;
    const frame = this.#failedFrame ?? program.frames - 1;
    const blank = [...this.#blank.values()].flatMap((each) => (each && !vouchFor(held, each.subject) ? each : []));
    const complaints = [...(frame === program.frames - 1 ? blank : []), ...this.#failures];

    const what = `${complaints[0]?.text}, and the run that was to find out why`;
    const found = complaints.length > 0 ? await harmlessly(what, () => this.#explain(frame, complaints)) : [];
    if (!hasFailed && found.length === 0 && isAsMeant(program, held)) return;
    const foreseen =
      hasFailed || found.length > 0 ? await foreseeHarmlessly(program, program.record(0), true) : this.#foreseen;
    job.notes.push(...join(foreseen, found, hasFailed).map(toNote));
  }

  async #explain(frame: number, complaints: readonly Complaint[]): Promise<Finding[]> {
    const job = this.#job;
    job.enter("judge");
    const { explain } = await import("../explain/explain.ts");
    const sanitizing = job.options.sanitize ? await import("../sanitize/sanitizer.ts") : undefined;
    // What shaders print has been printed, and what the sanitizer finds has been found; but its code needs its memory.
    const prepare = (session: Session) => {
      const sanitizer = sanitizing && new sanitizing.Sanitizer(this.#program, session);
      return (commands: PackedCommands): LinkOptions => ({
        log: { wanted: () => false, own: sanitizer?.prepare(commands).own },
      });
    };
    return await explain(
      {
        device: this.#session.device,
        program: this.#program,
        frame,
        files: job.files,
        prepare,
        timeLimit: () => job.timeLimit,
      },
      complaints,
    );
  }
}
