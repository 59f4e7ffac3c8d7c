import type { Draw, GraphicsState, Origin } from "../../commands/command-buffer.ts";
import { lastStage } from "../../commands/command-buffer.ts";
import { address, phrase, range } from "../../commands/phrases.ts";
import type { BufferRange } from "../../commands/resources.ts";
import type { ExtensionLinker, LinkHost } from "../../device/executable.ts";
import type { Batch } from "../../device/graphics/batch.ts";
import type { DrawHooks } from "../../device/graphics/graphics.ts";
import type { LinkedDraw } from "../../device/graphics/link-draw.ts";
import { ownRecordOf } from "../../device/graphics/link-draw.ts";
import type { Planner } from "../../device/graphics/plan-chunks.ts";
import type { GeometryStage } from "../../device/graphics/stages.ts";
import type { LinkContext } from "../../device/link-context.ts";
import type { CapturedWord } from "../../shader/shader.ts";
import { LIMITS } from "../../vulkan/limits.ts";
import type { Extension } from "../extension.ts";
import { CaptureRecord, captureKernel } from "./capture.ts";
import type { FeedbackOperation } from "./record.ts";
import { FEEDBACK_RECORDING } from "./record.ts";

type CounterBuffers = FeedbackOperation["counters"];

const STREAMS = Array.from({ length: LIMITS.maxTransformFeedbackStreams }, (_, stream) => stream);

/** One stretch of transform feedback, from its beginning to its end. */
class Feedback implements DrawHooks {
  readonly #context: LinkContext;
  readonly #buffers: readonly (BufferRange | undefined)[];
  #offsets: number[] = [];

  constructor(context: LinkContext, buffers: readonly (BufferRange | undefined)[]) {
    this.#context = context;
    this.#buffers = Array.from(buffers);
  }

  begin(counters: CounterBuffers): void {
    this.#offsets = this.#buffers.map((_, i) => (counters[i] ? this.#context.read(counters[i]) : 0));
  }

  end(counters: CounterBuffers): void {
    counters.forEach((counter, i) => {
      if (counter) this.#context.heap.ints[this.#context.addressOf(counter) >>> 2] = this.#offsets[i] ?? 0;
    });
  }

  stagesOf({ state }: Draw): GeometryStage[] {
    const [captures, counts] = [this.#capturesOf(state), lastStage(state).stage !== "vertex"];
    const link: GeometryStage["link"] = (context, { output }) => {
      if (output.kind !== "sink") throw new Error("transform feedback must be the last stage");
      const kernel = context.kernel(captureKernel, { sink: output, captures, counts });
      return { kernel, input: output, writeOwn: () => context.heap.allocate(CaptureRecord.bytes) };
    };
    return [{ captures: captures.map(({ from }) => from), inOrder: counts, link }];
  }

  /** A primitive that does not fit whole in every buffer of its stream is written to none. */
  plannerOf(draw: LinkedDraw, plan: Planner, batch: Batch): Planner {
    const { heap } = this.#context;
    const { stages, state } = draw.pipeline;
    const record = ownRecordOf(heap, draw, stages.length - 1);
    return (running) => {
      const targets = this.#targets(state);
      const room = STREAMS.map((stream) =>
        Math.min(2 ** 31 - 1, ...targets.filter((each) => each.stream === stream).map((each) => each.room)),
      );
      CaptureRecord.write(heap, record, {
        addresses: targets.map(({ address }) => address),
        room,
        seen: STREAMS.map(() => 0),
      });
      const planned = plan(running);
      const isCounted = stages[stages.length - 1].inOrder;
      if (isCounted) batch.flush();
      const captures = STREAMS.map((stream) => {
        const all = isCounted ? CaptureRecord.read(heap, record, "seen", stream) : stream === 0 ? planned : 0;
        return [Math.min(all, room[stream]), all] as const;
      });
      this.#offsets = targets.map(({ stream, bytes }, i) => this.#offsets[i] + captures[stream][0] * bytes);
      if (running.sink) running.sink.captures = captures;
      return planned;
    };
  }

  /** What the last stage writes to the buffers that are bound. */
  #capturesOf(state: GraphicsState): readonly CapturedWord[] {
    return lastStage(state).reflection.captures.filter(({ buffer }) => this.#buffers[buffer]);
  }

  /** For each buffer: where the next primitive goes, its size, and how many fit. */
  #targets(state: GraphicsState) {
    const captures = this.#capturesOf(state);
    return this.#buffers.map((range, i) => {
      const words = captures.filter(({ buffer }) => buffer === i);
      if (!range || words.length === 0) return { stream: 0, address: 0, bytes: 0, room: Infinity };
      const [{ stream, stride }] = words;
      const bytes = stride * state.corners;
      // A shader may declare words past its own stride.
      const overhang = Math.max(...words.map(({ offset }) => offset + 4 - stride), 0);
      const room = Math.max(Math.floor((range.size - this.#offsets[i] - overhang) / Math.max(bytes, 1)), 0);
      return { stream, address: this.#context.addressOf(range) + this.#offsets[i], bytes, room };
    });
  }
}

function linker({ context, steps, graphics }: LinkHost): ExtensionLinker {
  let active: { feedback: Feedback; remove?: () => void } | undefined;
  return {
    link({ scope, buffers, counters }: Origin & FeedbackOperation) {
      graphics?.finishDraws();
      const ended = active;
      ended?.remove?.();
      active = undefined;
      if (scope === "ends") return steps.add(() => ended?.feedback.end(counters));
      const feedback = new Feedback(context, buffers);
      active = { feedback, remove: graphics?.install(feedback) };
      steps.add(() => feedback.begin(counters));
    },
  };
}

export const extension: Extension = {
  ...FEEDBACK_RECORDING,
  linker,
  describeOperation: ({ buffers, counters }: FeedbackOperation) =>
    phrase(
      ...Array.from(buffers, (bytes, i) => bytes && `buffer ${i} is ${range(bytes)}`),
      ...Array.from(counters, (counter, i) => counter && `counter ${i} at ${address(counter)}`),
    ),
};
