import type { Span } from "../../base/diagnostic.ts";
import type { Recorder, Recorders } from "../../commands/record/recorder.ts";
import type { BufferAddress } from "../../commands/resources.ts";
import { rangeOf } from "../../commands/validator.ts";
import type { Arguments } from "../../scene/commands/families.ts";
import { LIMITS } from "../../vulkan/limits.ts";
import type { TRANSFORM_FEEDBACK_COMMANDS } from "./scene.ts";

const FAMILY = "Transform feedback";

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

function bindTransformFeedbackBuffers(r: Recorder, args: Arguments["bindTransformFeedbackBuffers"]): void {
  const { buffers, firstBinding, offsets, sizes, at } = args;
  checkIndices(r, firstBinding, buffers.length, BIND_RULES, at("firstBinding"));
  r.needLength(offsets, buffers.length, "pOffsets-parameter", at("offsets"));
  r.needLength(sizes, buffers.length, undefined, at("sizes"));
  if (r.feedback) r.wrongState(FAMILY, "None-02365", "buffers cannot be bound while transform feedback is active");
  for (const [i, name] of buffers.entries()) {
    const range = rangeOf(r.buffer(name), offsets?.[i] ?? 0, sizes?.[i]);
    r.needUsage(range.buffer, "transform_feedback_buffer", "pBuffers-02360", at("buffers", i));
    r.needMultiple(range.offset, 4, "pOffsets-02359", at("offsets", i), "offset");
    if (r.needOffset(range.buffer, range.offset, "pOffsets-02358", at("offsets", i)))
      r.needRange(range, "pOffsets-02363", at("sizes", i));
    r.feedbackBuffers[firstBinding + i] = range;
  }
}

function countersOf(
  r: Recorder,
  args: Arguments["beginTransformFeedback"],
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

function beginTransformFeedback(r: Recorder, args: Arguments["beginTransformFeedback"]): void {
  const { vertex } = r.need(
    r.graphics.pipeline,
    "Pipelines and dynamic state",
    "None-06233",
    "no graphics pipeline is bound",
  );
  const { captures } = vertex.reflection;
  if (r.feedback) r.wrongState(FAMILY, "None-02367", "transform feedback is already active");
  if (captures.length === 0) {
    r.broke("None-04128", r.at, `shader "${vertex.name}" captures nothing`, {
      help: "give an output an xfb_buffer and an xfb_offset",
    });
  }
  const unbound = captures.find(({ buffer }) => !r.feedbackBuffers[buffer]);
  if (unbound)
    r.wrongState(
      FAMILY,
      undefined,
      `shader "${vertex.name}" captures to buffer ${unbound.buffer}, but none is bound there`,
    );
  r.feedback = { pass: r.pass, at: r.at };
  r.emit({
    kind: "beginTransformFeedback",
    buffers: [...r.feedbackBuffers],
    counters: countersOf(r, args, BEGIN_RULES),
  });
}

export const TRANSFORM_FEEDBACK_RECORDERS: Recorders<typeof TRANSFORM_FEEDBACK_COMMANDS> = {
  bindTransformFeedbackBuffers,
  beginTransformFeedback,
  endTransformFeedback(r, args) {
    r.need(r.feedback, FAMILY, "None-02375", "transform feedback is not active");
    r.feedback = undefined;
    r.emit({ kind: "endTransformFeedback", counters: countersOf(r, args, END_RULES) });
  },
};
