import type { Draw, GraphicsState, Origin } from "../../commands/command-buffer.ts";
import { lastStage } from "../../commands/command-buffer.ts";
import { workgroupLanes, writeDispatch } from "../../device/dispatch.ts";
import type { LinkedDraw } from "../../device/graphics/link-draw.ts";
import type { GeometryStage } from "../../device/graphics/stages.ts";
import { stageState } from "../../device/graphics/stages.ts";
import type { LinkContext } from "../../device/link-context.ts";
import { ShaderInputWriter } from "../../device/shader-inputs.ts";
import { VECTOR_BYTES } from "../../kernels/abi/screen.ts";
import type { LoadedKernel } from "../../runtime/kernel-table.ts";
import type { Shader } from "../../shader/shader.ts";
import { SPARE_SLOTS, slotsPerGroup, TaskJobsRecord, TaskRecord } from "./kernels/records.ts";
import { runTasksKernel } from "./kernels/run-tasks.ts";
import { shadeMeshesKernel } from "./kernels/shade-meshes.ts";
import { meshInterfaceOf } from "./mesh-interface.ts";

/** Chunks share no vertices, so small ones lose nothing, and what they write stays in the cache. */
const CHUNK_PRIMITIVES = 2048;

/** The task shader of a mesh draw, ready to run. */
export interface LinkedTasks {
  readonly shader: Shader;
  readonly kernel: LoadedKernel;
  /** The addresses of a `DispatchRecord` and of a `TaskJobsRecord`. */
  readonly dispatch: number;
  readonly jobs: number;
}

/** What planning a mesh draw needs. */
export interface LinkedMeshes {
  readonly tasks?: LinkedTasks;
  /** A `TaskRecord` with its payload. */
  readonly taskBytes: number;

  readonly groupsPerChunk: number;
}

function linkTasks(context: LinkContext, operation: Origin & Draw, shader: Shader, taskBytes: number): LinkedTasks {
  const { signature, ...inputs } = new ShaderInputWriter(context).write(shader, operation);
  const state = { shader, signature, lanes: workgroupLanes(shader), taskBytes };
  const kernel = context.kernel(runTasksKernel, state);
  const dispatch = writeDispatch(context, kernel, shader, inputs);
  return { shader, kernel, dispatch, jobs: context.heap.allocate(TaskJobsRecord.bytes) };
}

/** A `TaskRecord` with room for the payload of the task shader and of the mesh shader. */
function taskBytesOf({ stages }: GraphicsState): number {
  const payloadBytes = Math.max(...stages.map((shader) => meshInterfaceOf(shader).payloadBytes));
  return TaskRecord.bytes + Math.ceil(payloadBytes / VECTOR_BYTES) * VECTOR_BYTES;
}

/** The first stage of a mesh draw. Its task shader is no stage, since it runs before there are chunks. */
export function meshShaderStage(state: GraphicsState): GeometryStage {
  const shader = lastStage(state);
  return {
    shader,
    link(context, place) {
      const kernel = context.kernel(shadeMeshesKernel, {
        ...stageState(shader, place),
        lanes: workgroupLanes(shader),
        taskBytes: taskBytesOf(state),
      });
      return { kernel, input: place.output, writeOwn: (inputs) => writeDispatch(context, kernel, shader, inputs) };
    },
  };
}

/** Links a mesh draw's task shader, and works out the size of its chunks. */
export function linkMeshes(context: LinkContext, { operation, pipeline }: LinkedDraw): LinkedMeshes {
  const { state } = operation;
  const [shader, task] = state.stages.toReversed();
  const taskBytes = taskBytesOf(state);
  const slots = pipeline.stages[0].input.maxVertices - SPARE_SLOTS;
  const fitting = Math.min(CHUNK_PRIMITIVES / meshInterfaceOf(shader).maxPrimitives, slots / slotsPerGroup(shader));
  return {
    tasks: task && linkTasks(context, operation, task, taskBytes),
    taskBytes,
    groupsPerChunk: Math.floor(fitting),
  };
}
