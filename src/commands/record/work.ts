import type { Span } from "../../base/diagnostic.ts";
import type { Arguments } from "../../scene/commands/families.ts";
import type { WORK_COMMANDS } from "../../scene/commands/work.ts";
import { LIMITS } from "../../vulkan/limits.ts";
import type { Triple } from "../../vulkan/state.ts";
import type { Dispatch, DrawParameters } from "../command-buffer.ts";
import type { GraphicsPipeline } from "../objects/create-pipeline.ts";
import type { BufferAddress } from "../resources.ts";
import type { Rule } from "../validator.ts";
import { restartPass } from "./passes.ts";
import { checkAlignment, prepareBuffers } from "./prepare-buffers.ts";
import { checkAttachmentReads, prepareDescriptors } from "./prepare-descriptors.ts";
import { prepareState } from "./prepare-state.ts";
import type { Recorder, Recorders } from "./recorder.ts";

const NO_PIPELINE = { help: "bind one with bindPipeline" };
const NO_INDICES = { help: "bind one with bindIndexBuffer" };

/** Gives up on the command if there is none. */
export function boundGraphicsPipeline(r: Recorder): GraphicsPipeline {
  return r.need(
    r.graphics.pipeline,
    "Pipelines and dynamic state",
    "None-02700",
    "no graphics pipeline is bound",
    NO_PIPELINE,
  );
}

/** Checks the bound state against a draw, and records it. Every draw command ends here. */
export function draw(r: Recorder, parameters: DrawParameters, indexed = false): void {
  const { graphics } = r;
  const pipeline = boundGraphicsPipeline(r);

  const prepared = prepareState(r, pipeline);
  const { state, values, extras } = prepared;
  const buffers = prepareBuffers(r, prepared);
  if (buffers.misaligned.length > 0) checkAlignment(r, buffers, parameters, indexed);
  const descriptors = prepareDescriptors(r, pipeline);
  const indices = indexed
    ? r.need(r.draw.indices, "Vertex input", "None-07312", "no index buffer is bound", NO_INDICES)
    : undefined;
  if (descriptors.length > 0 && checkAttachmentReads(r, pipeline, state)) restartPass(r);
  const { vertexBindings } = buffers;
  // Spelt out, because spreading an origin into each of many thousand draws takes a tenth of the time to record them.
  r.emitDraw({
    command: r.name,
    at: r.at,
    iteration: r.moment.iteration,
    kind: "draw",
    state,
    values,
    vertexBindings,
    indices,
    parameters,
    extras,
    descriptors,
    pushConstants: graphics.pushConstants,
  });
}

/** A draw that repeats the arguments of the one before it shares them. */
function directArguments(
  { draw }: Recorder,
  count: number,
  first: number,
  vertexOffset: number,
  { instanceCount, firstInstance }: Arguments["draw" | "drawIndexed"],
): DrawParameters {
  const last = draw.lastArguments;
  const hasSameVertices = last?.count === count && last.first === first && last.vertexOffset === vertexOffset;
  if (hasSameVertices && last.instanceCount === instanceCount && last.firstInstance === firstInstance) return last;
  draw.lastArguments = { from: "command", count, instanceCount, first, vertexOffset, firstInstance };
  return draw.lastArguments;
}

function dispatch(r: Recorder, baseGroup: Triple, groupCount: Dispatch["groupCount"]): void {
  const pipeline = r.need(
    r.compute.pipeline,
    "Pipelines and dynamic state",
    "None-02700",
    "no compute pipeline is bound",
    NO_PIPELINE,
  );
  const { name, shader } = pipeline;
  const descriptors = prepareDescriptors(r, pipeline);
  r.emit({
    kind: "dispatch",
    pipeline: name,
    shader,
    baseGroup,
    groupCount,
    descriptors,
    pushConstants: r.compute.pushConstants,
  });
}

/** The place of a command's arguments. `rules` are for the buffer's usage and the offset's alignment. */
export function indirectAddress(
  r: Recorder,
  name: string,
  offset: number,
  at: readonly [Span, Span],
  rules: readonly [Rule, Rule],
): BufferAddress {
  const buffer = r.buffer(name);
  r.needUsage(buffer, "indirect_buffer", rules[0], at[0]);
  r.needMultiple(offset, 4, rules[1], at[1], "offset");
  return { buffer, offset };
}

function commandsAddress(r: Recorder, { buffer, offset, at }: Arguments["dispatchIndirect"]): BufferAddress {
  return indirectAddress(r, buffer, offset, [at("buffer"), at("offset")], ["buffer-02709", "offset-02710"]);
}

/** A structure such as `VkDrawIndirectCommand`: its size, and the rules of the commands that read it. */
export interface IndirectForm extends Record<"stride" | "one" | "several" | "countStride" | "most", string> {
  readonly indexed?: boolean;
  readonly bytes: number;
}

const PLAIN: IndirectForm = {
  bytes: 16,
  stride: "drawCount-00476",
  one: "drawCount-00487",
  several: "drawCount-00488",
  countStride: "stride-03110",
  most: "maxDrawCount-03111",
};

const INDEXED: IndirectForm = {
  indexed: true,
  bytes: 20,
  stride: "drawCount-00528",
  one: "drawCount-00539",
  several: "drawCount-00540",
  countStride: "stride-03142",
  most: "maxDrawCount-03143",
};

function checkStride(r: Recorder, stride: number, bytes: number, rule: string, at: Span): void {
  if (stride < bytes || stride % 4)
    r.refuse(rule, at, `the stride must be a multiple of 4 and at least ${bytes}, not ${stride}`);
}

/** Records a draw whose arguments lie in a buffer, in this form. */
export function drawIndirect(r: Recorder, args: Arguments["drawIndirect"], form: IndirectForm): void {
  const { drawCount, stride = form.bytes, at } = args;
  const commands = commandsAddress(r, args);
  if (drawCount > 1) {
    r.needFeature("multiDrawIndirect", "drawCount-02718", at("drawCount"), "more than one draw");
    checkStride(r, stride, form.bytes, form.stride, at("stride"));
  }
  if (drawCount > 0) {
    r.needRange(
      { ...commands, size: (drawCount - 1) * stride + form.bytes },
      drawCount > 1 ? form.several : form.one,
      at("offset"),
    );
  }
  draw(r, { from: "buffer", commands, stride, drawCount }, form.indexed);
}

/** Like `drawIndirect`, with the number of draws in a buffer too. */
export function drawIndirectCount(r: Recorder, args: Arguments["drawIndirectCount"], form: IndirectForm): void {
  const { countBuffer, countBufferOffset, stride = form.bytes, at } = args;
  r.needFeature("drawIndirectCount", "None-04445", r.at, "a count in a buffer");
  const commands = commandsAddress(r, args);
  const places = [at("countBuffer"), at("countBufferOffset")] as const;
  const count = indirectAddress(r, countBuffer, countBufferOffset, places, [
    "countBuffer-02715",
    "countBufferOffset-02716",
  ]);
  r.needRange({ ...count, size: 4 }, "countBufferOffset-04129", places[1]);
  checkStride(r, stride, form.bytes, form.countStride, at("stride"));
  const fitting = Math.floor((commands.buffer.size - commands.offset - form.bytes) / stride) + 1;
  const { maxDrawCount: drawCount = Math.max(fitting, 1) } = args;
  if (drawCount > 0)
    r.needRange({ ...commands, size: (drawCount - 1) * stride + form.bytes }, form.most, at("maxDrawCount"));
  draw(r, { from: "buffer", commands, stride, drawCount, count }, form.indexed);
}

const AXES = [
  {
    count: "groupCountX",
    base: "baseGroupX",
    rule: "groupCountX-00386",
    baseRule: "baseGroupX-00421",
    sumRule: "groupCountX-00424",
  },
  {
    count: "groupCountY",
    base: "baseGroupY",
    rule: "groupCountY-00387",
    baseRule: "baseGroupX-00422",
    sumRule: "groupCountY-00425",
  },
  {
    count: "groupCountZ",
    base: "baseGroupZ",
    rule: "groupCountZ-00388",
    baseRule: "baseGroupZ-00423",
    sumRule: "groupCountZ-00426",
  },
] as const;

const MOST_GROUPS = LIMITS.maxComputeWorkGroupCount;

export const WORK_RECORDERS: Recorders<typeof WORK_COMMANDS> = {
  draw: (r, args) => draw(r, directArguments(r, args.vertexCount, args.firstVertex, 0, args)),
  drawIndexed: (r, args) =>
    draw(r, directArguments(r, args.indexCount, args.firstIndex, args.vertexOffset, args), true),
  drawIndirect: (r, args) => drawIndirect(r, args, PLAIN),
  drawIndexedIndirect: (r, args) => drawIndirect(r, args, INDEXED),
  drawIndirectCount: (r, args) => drawIndirectCount(r, args, PLAIN),
  drawIndexedIndirectCount: (r, args) => drawIndirectCount(r, args, INDEXED),
  dispatch(r, args) {
    for (const { count, rule } of AXES) r.needAtMost(args[count], MOST_GROUPS, rule, args.at(count), count);
    dispatch(r, [0, 0, 0], [args.groupCountX, args.groupCountY, args.groupCountZ]);
  },
  dispatchBase(r, args) {
    for (const { count, base, baseRule, sumRule } of AXES) {
      if (args[base] < MOST_GROUPS) r.needAtMost(args[count], MOST_GROUPS - args[base], sumRule, args.at(count), count);
      else r.needAtMost(args[base], MOST_GROUPS - 1, baseRule, args.at(base), base);
    }
    dispatch(
      r,
      [args.baseGroupX, args.baseGroupY, args.baseGroupZ],
      [args.groupCountX, args.groupCountY, args.groupCountZ],
    );
  },
  dispatchIndirect(r, args) {
    const counts = commandsAddress(r, args);
    r.needRange({ ...counts, size: 12 }, "offset-00407", args.at("offset"));
    dispatch(r, [0, 0, 0], counts);
  },
};
