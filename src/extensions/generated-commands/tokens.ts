import type { Span } from "../../base/diagnostic.ts";
import { STATE_RECORDERS } from "../../commands/record/dynamic-state.ts";
import type { Recorder } from "../../commands/record/recorder.ts";
import { pushBytes, SHADER_RESOURCE_RECORDERS } from "../../commands/record/shader-resources.ts";
import { VERTEX_INPUT_RECORDERS } from "../../commands/record/vertex-buffers.ts";
import { WORK_RECORDERS } from "../../commands/record/work.ts";
import type { BufferAddress } from "../../commands/resources.ts";
import { LIMITS } from "../../vulkan/limits.ts";
import type { LayoutToken, ObjectTable, TokenType } from "./scene.ts";

export type BindPointName = "graphics" | "compute";

/** A state token's input in one sequence. */
interface StateInput extends Pick<LayoutToken, "bindingUnit"> {
  readonly table: ObjectTable;
  /** The input's first word, which is known to be in the table. */
  readonly object: number;
  readonly rest: Uint32Array<ArrayBufferLike>;
  readonly pipelineBindPoint: BindPointName;
  readonly at: () => Span;
}

interface StateToken {
  readonly command: "bindPipeline" | "bindDescriptorSets" | "bindIndexBuffer" | "bindVertexBuffers" | "pushConstants";
  readonly objects: Exclude<keyof ObjectTable, "at">;
  readonly mostBindingUnit: number;
  readonly mostDynamicCount: number;
  /** The size of what `dynamicCount` counts. */
  readonly unitBytes: number;
  record(r: Recorder, input: StateInput): void;
}

interface WorkToken {
  readonly command: "drawIndirect" | "drawIndexedIndirect" | "dispatchIndirect";
  readonly bindPoint: BindPointName;
  readonly bytes: number;
}

const MAX_DYNAMIC_OFFSETS = 64;

/** Each token stands for a command, and is recorded by that command's own code. */
export const TOKENS: Readonly<Record<TokenType, StateToken | WorkToken>> = {
  pipeline: {
    command: "bindPipeline",
    objects: "pipelines",
    mostBindingUnit: 0,
    mostDynamicCount: 0,
    unitBytes: 4,
    record: (r, { table, object, pipelineBindPoint, at }) =>
      STATE_RECORDERS.bindPipeline(r, { pipeline: table.pipelines[object], pipelineBindPoint, at }),
  },
  descriptor_set: {
    command: "bindDescriptorSets",
    objects: "descriptorSets",
    mostBindingUnit: LIMITS.maxBoundDescriptorSets - 1,
    mostDynamicCount: MAX_DYNAMIC_OFFSETS,
    unitBytes: 4,
    record: (r, { table, object, rest, bindingUnit, pipelineBindPoint, at }) =>
      SHADER_RESOURCE_RECORDERS.bindDescriptorSets(r, {
        descriptorSets: [table.descriptorSets[object]],
        firstSet: bindingUnit,
        dynamicOffsets: [...rest],
        pipelineBindPoint,
        at,
      }),
  },
  index_buffer: {
    command: "bindIndexBuffer",
    objects: "indexBuffers",
    mostBindingUnit: 0,
    mostDynamicCount: 1,
    unitBytes: 4,
    record: (r, { table, object, rest, at }) =>
      VERTEX_INPUT_RECORDERS.bindIndexBuffer(r, { ...table.indexBuffers[object], offset: rest[0] ?? 0, at }),
  },
  vertex_buffer: {
    command: "bindVertexBuffers",
    objects: "vertexBuffers",
    mostBindingUnit: LIMITS.maxVertexInputBindings - 1,
    mostDynamicCount: 1,
    unitBytes: 4,
    record: (r, { table, object, rest, bindingUnit, at }) =>
      VERTEX_INPUT_RECORDERS.bindVertexBuffers(r, {
        buffers: [table.vertexBuffers[object]],
        firstBinding: bindingUnit,
        offsets: [rest[0] ?? 0],
        at,
      }),
  },
  push_constant: {
    command: "pushConstants",
    objects: "pushConstants",
    mostBindingUnit: LIMITS.maxPushConstantsSize - 4,
    mostDynamicCount: LIMITS.maxPushConstantsSize,
    unitBytes: 1,
    record: (r, { rest, bindingUnit, pipelineBindPoint, at }) =>
      pushBytes(
        r,
        { offset: bindingUnit, size: undefined, pipelineBindPoint, at },
        new Uint8Array(rest.buffer, rest.byteOffset, rest.byteLength),
      ),
  },
  draw_indexed: { command: "drawIndexedIndirect", bindPoint: "graphics", bytes: 20 },
  draw: { command: "drawIndirect", bindPoint: "graphics", bytes: 16 },
  dispatch: { command: "dispatchIndirect", bindPoint: "compute", bytes: 12 },
};

/** Records a draw or a dispatch token as an indirect command that reads its input. */
export function recordWork(
  r: Recorder,
  { command }: WorkToken,
  { buffer, offset }: BufferAddress,
  at: () => Span,
): void {
  WORK_RECORDERS[command](r, { buffer: buffer.name, offset, drawCount: 1, stride: undefined, at });
}

/** The size of a token's input for one sequence. */
export function inputBytes({ tokenType, dynamicCount }: LayoutToken): number {
  const kind = TOKENS[tokenType];
  return "bytes" in kind ? kind.bytes : 4 + dynamicCount * kind.unitBytes;
}
