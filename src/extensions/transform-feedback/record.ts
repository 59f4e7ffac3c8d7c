import type { Span } from "../../base/diagnostic.ts";
import type { ExtensionOperation } from "../../commands/command-buffer.ts";
import { lastStage } from "../../commands/command-buffer.ts";
import { stillActive } from "../../commands/record/passes.ts";
import type { Recorder, Recorders, RecordingHooks } from "../../commands/record/recorder.ts";
import { draw, indirectAddress } from "../../commands/record/work.ts";
import type { BufferAddress, BufferRange } from "../../commands/resources.ts";
import { rangeOf } from "../../commands/validator.ts";
import { LIMITS } from "../../vulkan/limits.ts";
import type { FeedbackArguments, TRANSFORM_FEEDBACK_COMMANDS } from "./scene.ts";
import { TRANSFORM_FEEDBACK } from "./scene.ts";

const FAMILY = TRANSFORM_FEEDBACK.name;

/** Begins or ends capture. Both lists go by buffer index. A counter holds the byte offset at which capture resumes. */
export interface FeedbackOperation extends ExtensionOperation {
  readonly buffers: readonly (BufferRange | undefined)[];
  readonly counters: readonly (BufferAddress | undefined)[];
}

export function feedbackOperation(
  scope: "begins" | "ends",
  { buffers = [], counters = [] }: Partial<FeedbackOperation>,
): FeedbackOperation {
  const action = scope === "begins" ? "beginTransformFeedback" : "endTransformFeedback";
  const use = (range: BufferRange, access: string) =>
    ({ range, stage: "transform_feedback", access: `transform_feedback_${access}` }) as const;
  const bufferUses = [
    ...counters.flatMap((each) =>
      each ? use({ ...each, size: 4 }, scope === "ends" ? "counter_write" : "counter_read") : [],
    ),
    ...buffers.flatMap((each) => (each ? use(each, "write") : [])),
  ];
  return { kind: "extension", extension: FAMILY, action, scope, buffers, counters, bufferUses };
}

class FeedbackState {
  readonly buffers: (BufferRange | undefined)[] = [];
  /** The command that began it, while it is active. */
  activeSince?: Span;
}

const isActive = (r: Recorder) => r.stateOf(FeedbackState).activeSince !== undefined;

const BIND_RULES = { first: "firstBinding-02356", last: "firstBinding-02357" };
const BEGIN_RULES = {
  first: "firstCounterBuffer-02368",
  last: "firstCounterBuffer-02369",
  size: "pCounterBufferOffsets-02370",
  usage: "pCounterBuffers-02372",
};
const END_RULES = {
  first: "firstCounterBuffer-02376",
  last: "firstCounterBuffer-02377",
  size: "pCounterBufferOffsets-02378",
  usage: "pCounterBuffers-02380",
};

function checkIndices(r: Recorder, first: number, count: number, rules: typeof BIND_RULES, at: Span): void {
  const most = LIMITS.maxTransformFeedbackBuffers;
  if (first >= most || first + count > most)
    r.refuse(first >= most ? rules.first : rules.last, at, `there are ${most} transform-feedback buffers`);
}

function bindTransformFeedbackBuffers(r: Recorder, args: FeedbackArguments["bindTransformFeedbackBuffers"]): void {
  const { buffers, firstBinding, offsets, sizes, at } = args;
  checkIndices(r, firstBinding, buffers.length, BIND_RULES, at("firstBinding"));
  r.needLength(offsets, buffers.length, "pOffsets-parameter", at("offsets"));
  r.needLength(sizes, buffers.length, undefined, at("sizes"));
  if (isActive(r)) r.wrongState(FAMILY, "None-02365", "buffers cannot be bound while transform feedback is active");
  for (const [i, name] of buffers.entries()) {
    const range = rangeOf(r.buffer(name), offsets?.[i] ?? 0, sizes?.[i]);
    r.needUsage(range.buffer, "transform_feedback_buffer", "pBuffers-02360", at("buffers", i));
    r.needMultiple(range.offset, 4, "pOffsets-02359", at("offsets", i), "offset");
    if (r.needOffset(range.buffer, range.offset, "pOffsets-02358", at("offsets", i)))
      r.needRange(range, "pOffsets-02363", at("sizes", i));
    r.stateOf(FeedbackState).buffers[firstBinding + i] = range;
  }
}

function countersOf(
  r: Recorder,
  args: FeedbackArguments["beginTransformFeedback"],
  rules: typeof BEGIN_RULES,
): (BufferAddress | undefined)[] {
  const { counterBuffers, counterBufferOffsets, firstCounterBuffer, at } = args;
  checkIndices(r, firstCounterBuffer, counterBuffers.length, rules, at("firstCounterBuffer"));
  r.needLength(
    counterBufferOffsets,
    counterBuffers.length,
    "pCounterBufferOffsets-parameter",
    at("counterBufferOffsets"),
  );
  const counters = counterBuffers.map((name, i) => {
    if (name === null) return undefined;
    const counter = { buffer: r.buffer(name), offset: counterBufferOffsets?.[i] ?? 0 };
    r.needUsage(counter.buffer, "transform_feedback_counter_buffer", rules.usage, at("counterBuffers", i));
    r.needMultiple(counter.offset, 4, undefined, at("counterBufferOffsets", i), "offset");
    r.needRange({ ...counter, size: 4 }, rules.size, at("counterBufferOffsets", i));
    return counter;
  });
  return [...new Array(firstCounterBuffer), ...counters];
}

function beginTransformFeedback(r: Recorder, args: FeedbackArguments["beginTransformFeedback"]): void {
  const pipeline = r.need(
    r.graphics.pipeline,
    "Pipelines and dynamic state",
    "None-06233",
    "no graphics pipeline is bound",
  );
  const {
    name,
    reflection: { captures },
  } = lastStage(pipeline);
  if (isActive(r)) r.wrongState(FAMILY, "None-02367", "transform feedback is already active");
  if (r.pass?.begin.viewMask)
    r.broke("None-02373", r.at, "transform feedback cannot be active in a pass with a viewMask");
  if (captures.length === 0) {
    r.broke("None-04128", r.at, `shader "${name}" captures nothing`, {
      help: "give an output an xfb_buffer and an xfb_offset",
    });
  }
  const unbound = captures.find(({ buffer }) => !r.stateOf(FeedbackState).buffers[buffer]);
  if (unbound)
    r.wrongState(FAMILY, undefined, `shader "${name}" captures to buffer ${unbound.buffer}, but none is bound there`);
  const state = r.stateOf(FeedbackState);
  state.activeSince = r.at;
  r.emit(feedbackOperation("begins", { buffers: [...state.buffers], counters: countersOf(r, args, BEGIN_RULES) }));
}

function drawIndirectByteCount(r: Recorder, args: FeedbackArguments["drawIndirectByteCount"]): void {
  const { counterOffset, vertexStride, instanceCount, firstInstance, at } = args;
  const places = [at("counterBuffer"), at("counterBufferOffset")] as const;
  const counter = indirectAddress(r, args.counterBuffer, args.counterBufferOffset, places, [
    "counterBuffer-02290",
    "counterBufferOffset-04568",
  ]);
  r.needRange({ ...counter, size: 4 }, undefined, places[1]);
  r.needBetween(
    vertexStride,
    [1, LIMITS.maxTransformFeedbackBufferDataStride],
    "vertexStride-02289",
    at("vertexStride"),
    "vertexStride",
  );
  draw(r, { from: "byteCount", counter, counterOffset, vertexStride, instanceCount, firstInstance });
}

const recorders: Recorders<typeof TRANSFORM_FEEDBACK_COMMANDS> = {
  bindTransformFeedbackBuffers,
  beginTransformFeedback,
  endTransformFeedback(r, args) {
    const state = r.stateOf(FeedbackState);
    r.need(state.activeSince, FAMILY, "None-02375", "transform feedback is not active");
    state.activeSince = undefined;
    r.emit(feedbackOperation("ends", { counters: countersOf(r, args, END_RULES) }));
  },
  drawIndirectByteCount,
};

/** What begins in a pass must end in it. */
const endsWithPass = (rule: string) => (r: Recorder) => {
  const state = r.stateOf(FeedbackState);
  const since = state.activeSince;
  state.activeSince = undefined;
  if (since) r.wrongState(FAMILY, rule, ...stillActive("transform feedback", since));
};

/** The extension's part in recording. */
export const FEEDBACK_RECORDING: RecordingHooks = {
  recorders,
  guards: {
    bindPipeline(r) {
      if (isActive(r))
        r.wrongState(FAMILY, "None-02323", "a pipeline cannot be bound while transform feedback is active");
    },
    executeCommands(r) {
      if (isActive(r)) r.bent("None-02286", r.at, "a secondary command buffer cannot inherit transform feedback");
    },
    endRendering: endsWithPass("None-06781"),
    nextSubpass: endsWithPass("None-02349"),
    nextSubpass2: endsWithPass("None-02350"),
    endRenderPass: endsWithPass("None-02351"),
    endRenderPass2: endsWithPass("None-02352"),
  },
};
