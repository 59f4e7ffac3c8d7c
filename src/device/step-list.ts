import type { Origin } from "../commands/command-buffer.ts";
import type { LinkContext } from "./link-context.ts";
import type { Step } from "./linker.ts";
import type { FrameResult, StepProfile } from "./statistics.ts";

/** What a profile keeps of the overdraw of a frame with very many passes. */
const MOST_OVERDRAW = { passes: 256, bytes: 512 * 2 ** 20 };

/** The steps of a command buffer in their order, and the profile of their last run. */
export class StepList {
  readonly #context: LinkContext;
  readonly #steps: Step[] = [];
  #profile: StepProfile[] = [];
  #withOverdraw: number[] = [];
  #frameStart = 0;
  #workStart = 0;

  constructor(context: LinkContext) {
    this.#context = context;
  }

  get last(): Step | undefined {
    return this.#steps.at(-1);
  }

  add(step: Step): void {
    this.#steps.push(step);
  }

  /** Adds a dispatch or a transfer, which a profile lists. */
  addWork(kind: "dispatch" | "transfer", origin: Origin, step: Step): void {
    const end = this.beginWork(kind, origin);
    const timed = () => {
      const started = performance.now();
      step();
      this.#context.frame.stageMs.transfers += performance.now() - started;
    };
    this.#steps.push(kind === "transfer" ? timed : step, end);
  }

  /** Adds the start of a pass, a dispatch or a transfer, and gives the step that ends it. */
  beginWork(kind: StepProfile["kind"], origin: Origin): Step {
    const context = this.#context;
    const { labels } = context;
    this.add(() => {
      context.frame.culprit = origin;
      this.#workStart = performance.now();
    });
    return () => {
      if (!context.profiles) return;
      const { work, overdraw } = context.frame;
      Object.assign(context.frame, { work: [], overdraw: undefined });
      const [startMs, durationMs] = [this.#workStart - this.#frameStart, performance.now() - this.#workStart];
      this.#profile.push({ kind, origin, labels, startMs, durationMs, work, overdraw });
      if (overdraw) this.#boundOverdraw(this.#profile.length - 1);
    };
  }

  /** Names a place in the profile. */
  addMarker(origin: Origin, label: string): void {
    const marker = {
      kind: "marker",
      origin,
      labels: [...this.#context.labels, label],
      durationMs: 0,
      work: [],
    } as const;
    this.add(() => this.#profile.push({ ...marker, startMs: performance.now() - this.#frameStart }));
  }

  /** The quickest passes lose their counts first. */
  #boundOverdraw(newest: number): void {
    const profile = this.#profile;
    const slowestFirst = [...this.#withOverdraw, newest].sort((a, b) => profile[b].durationMs - profile[a].durationMs);
    let bytes = 0;
    this.#withOverdraw = slowestFirst.filter((step, rank) => {
      bytes += profile[step].overdraw?.counts.byteLength ?? 0;
      const isKept = rank === 0 || (rank < MOST_OVERDRAW.passes && bytes <= MOST_OVERDRAW.bytes);
      if (!isKept) profile[step] = { ...profile[step], overdraw: undefined };
      return isKept;
    });
  }

  run(): Pick<FrameResult, "totalMs" | "steps"> {
    [this.#profile, this.#withOverdraw] = [[], []];
    this.#frameStart = performance.now();
    for (const step of this.#steps) step();
    return { totalMs: performance.now() - this.#frameStart, steps: this.#profile };
  }
}
