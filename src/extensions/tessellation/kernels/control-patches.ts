import {
  bool,
  call,
  defineKernel,
  defineRecord,
  fillBytes,
  forRange,
  type Int,
  int,
  laneInQuad,
  when,
} from "../../../jit/build/mod.ts";
import { QUAD } from "../../../jit/ir/constants.ts";
import type { Kernel } from "../../../jit/ir/nodes.ts";
import { StageRecord } from "../../../kernels/abi/graphics.ts";
import type { ShaderInput } from "../../../kernels/abi/stage-input.ts";
import { PRIMITIVE_ID } from "../../../kernels/abi/vertex-layout.ts";
import { takeTurns } from "../../../kernels/compute/take-turns.ts";
import { chunkContext, tally } from "../../../kernels/geometry/chunk-context.ts";
import type { StageState } from "../../../kernels/geometry/stage-output.ts";
import { handOn, isRealLane, stageEnvironment } from "../../../kernels/geometry/stage-output.ts";
import { cornerOf, pointToVertices, recordAt, registersIn } from "../../../kernels/geometry/word-records.ts";
import { runShader } from "../../../kernels/run-shader.ts";
import type { ScratchLayout } from "../../../runtime/scratch-layout.ts";
import { parsedShader } from "../../../shader/create-shader.ts";
import { interfaceLeaves, isArrayed } from "../../../shader/reflect/interface-leaves.ts";
import type { GlobalVariable } from "../../../shader/spirv/module.ts";
import { blamingShader } from "../../../shader/spirv/spirv-errors.ts";
import { isScalar, leafTypes } from "../../../shader/spirv/types.ts";
import type { Pointer } from "../../../shader/translate/storage/pointer.ts";
import { RegisterPointer } from "../../../shader/translate/storage/register-pointer.ts";
import { constantLeaf } from "../../../shader/translate/values/leaves.ts";
import { ControlRecord } from "./records.ts";

export interface ControlState extends StageState {
  readonly input: ShaderInput;
  readonly output: ShaderInput;
  /** Of the patches that it makes. */
  readonly patchSize: number;
}

/** The four patches that are being made, from `first` on. */
const ControlScratch = defineRecord({ chunk: "int", stage: "int", first: "int", patches: "int" });

/**
 * Runs a control shader. Each lane has a patch to itself and the invocations take turns, so `gl_InvocationID` is uniform,
 * and the work that shaders leave to invocation 0 fills all lanes.
 */
export function controlPatchesKernel(state: ControlState, memory: ScratchLayout): Kernel {
  const { shader, input, output, patchSize } = state;
  memory.reserve(state.scratchStart);
  const current = memory.reserve(ControlScratch.bytes);
  const idOf = (scratch: Int, patch: Int) => recordAt(scratch, input.primitives, patch, "shared").read(PRIMITIVE_ID);

  const invoke = defineKernel(QUAD, (scratch, invocation) => {
    const { chunk, stage, first, patches } = ControlScratch.constantAt(scratch, current);
    // A spare lane reads the last patch, and writes one past it.
    const made = first.get().add(laneInQuad());
    const read = made.min(patches.get().sub(1));
    // Invocations that wait at a barrier are all alive at once.
    const privateMemory = (bytes: number) =>
      scratch.add(memory.reserve(bytes * QUAD * patchSize)).add(invocation.mul(QUAD).add(laneInQuad()).mul(bytes));
    const environment = stageEnvironment(
      state,
      chunkContext(scratch, chunk.get()),
      { stage: stage.get(), privateMemory },
      {
        InvocationId: () => invocation,
        PatchVertices: () => int(input.corners.count),
        PrimitiveId: () => idOf(scratch, read),
      },
    );
    const place = (variable: GlobalVariable) => {
      if (variable.type.storage === "Output") return pointToOutput(state, scratch, made, variable);
      return isArrayed(shader.stage, variable)
        ? pointToVertices(variable, input.corners.count, (corner) => cornerOf(scratch, input, read, corner))
        : undefined;
    };
    when(isRealLane(shader, made.eq(read)), () => runShader(state, environment, { place }));
  });

  return defineKernel(QUAD, (scratch, chunkAddress, stage, patches) => {
    const context = chunkContext(scratch, chunkAddress);
    const own = ControlScratch.at(scratch, current);
    const { frames, frameBytes } = ControlRecord.constantAt(StageRecord.constantAt(stage).own.get());
    own.chunk.set(chunkAddress);
    own.stage.set(stage);
    own.patches.set(patches);
    // What the shader does not write is zero, and not what this thread made before.
    fillBytes(scratch.add(output.vertices.offset), 0, patches.add(QUAD).mul(patchSize * output.vertices.bytes));
    fillBytes(scratch.add(output.primitives.offset), 0, patches.add(QUAD).mul(output.primitives.bytes));
    forRange(0, patches, QUAD, (first) => {
      const patch = first.add(laneInQuad());
      own.first.set(first);
      recordAt(scratch, output.primitives, patch, "written").write?.(PRIMITIVE_ID, idOf(scratch, patch));
      blamingShader(shader, () => initializeOutputs(state, scratch, patch));
      if (!shader.reflection.synchronizes) forRange(0, patchSize, 1, (invocation) => call(invoke, scratch, invocation));
      else {
        const all = { count: patchSize, start: scratch.add(frames.get()), bytes: frameBytes.get() };
        takeTurns(all, (invocation, frame) => call(invoke, scratch, invocation, 0, frame));
      }
    });
    tally(context, "controlPatches", patches);
    return handOn(context, stage, patches);
  });
}

/** The shader writes its outputs straight into the records that the evaluation shader reads. */
function pointToOutput(
  { shader, output, patchSize }: ControlState,
  scratch: Int,
  patch: Int,
  variable: GlobalVariable,
): Pointer {
  if (!isArrayed(shader.stage, variable))
    return new RegisterPointer(
      registersIn(recordAt(scratch, output.primitives, patch, "written"), interfaceLeaves(variable)),
    );
  return pointToVertices(variable, patchSize, (vertex) =>
    recordAt(scratch, output.vertices, patch.mul(patchSize).add(vertex), "written"),
  );
}

/** Outputs belong to the patch, so they get their first values once, before any invocation. */
function initializeOutputs(state: ControlState, scratch: Int, patch: Int): void {
  const { module, usage } = parsedShader(state.shader);
  for (const variable of usage.variables) {
    const { storage, pointee } = variable.type;
    if (storage !== "Output" || !variable.initializer) continue;
    const { bits } = module.constant(variable.initializer);
    const value = leafTypes(pointee)
      .filter(isScalar)
      .map((scalar, i) => constantLeaf(scalar, bits[i] ?? 0n));
    pointToOutput(state, scratch, patch, variable).store(pointee, value, bool(true));
  }
}
