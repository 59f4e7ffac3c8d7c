import type { Draw } from "../../commands/command-buffer.ts";
import { workgroupLanes, writeDispatch } from "../../device/dispatch.ts";
import type { LinkedDraw } from "../../device/graphics/link-draw.ts";
import type { LinkContext } from "../../device/link-context.ts";
import { ShaderInputWriter } from "../../device/shader-inputs.ts";
import { DrawRecord } from "../../kernels/abi/graphics.ts";
import { VECTOR_BYTES } from "../../kernels/abi/screen.ts";
import type { LoadedKernel } from "../../runtime/kernel-table.ts";
import type { Shader } from "../../shader/shader.ts";
import { hasPrimitiveOutputs, SPARE_SLOTS, TaskJobsRecord, TaskRecord } from "./kernels/records.ts";
import { runTasksKernel } from "./kernels/run-tasks.ts";
import { countSlotsKernel, shadeMeshesKernel } from "./kernels/shade-meshes.ts";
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
  readonly countSlots: number;
  readonly groupsPerChunk: number;
}

function linkTasks(context: LinkContext, operation: Draw, shader: Shader, taskBytes: number): LinkedTasks {
  const { signature, ...inputs } = new ShaderInputWriter(context).write(shader, operation);
  const state = { shader, signature, lanes: workgroupLanes(shader), taskBytes };
  const kernel = context.kernel(runTasksKernel, state);
  const dispatch = writeDispatch(context, kernel, shader, inputs);
  return { shader, kernel, dispatch, jobs: context.heap.allocate(TaskJobsRecord.bytes) };
}

/** Gives a linked draw the kernels that stand in for its assembler and its vertex shader. */
export function linkMeshes(context: LinkContext, { operation, pipeline, record }: LinkedDraw): LinkedMeshes {
  const { heap } = context;
  const { shader, signature, layout, depthClamp } = pipeline.vertexState;
  const { task } = operation.state;
  const { maxVertices, maxPrimitives, payloadBytes } = meshInterfaceOf(shader);
  const sharedBytes = Math.max(payloadBytes, task ? meshInterfaceOf(task).payloadBytes : 0);
  const taskBytes = TaskRecord.bytes + Math.ceil(sharedBytes / VECTOR_BYTES) * VECTOR_BYTES;

  const state = { shader, signature, layout, depthClamp, lanes: workgroupLanes(shader), taskBytes };
  const kernel = context.kernel(shadeMeshesKernel, state);
  const dispatch = writeDispatch(context, kernel, shader, {
    descriptors: DrawRecord.read(heap, record, "descriptors"),
    pushConstants: DrawRecord.read(heap, record, "pushConstants"),
  });
  DrawRecord.write(heap, record, { shadeVertices: kernel.index, dispatch });

  const slots = maxVertices + (hasPrimitiveOutputs(shader) ? maxPrimitives : 0);
  const fitting = Math.min(CHUNK_PRIMITIVES / maxPrimitives, (pipeline.maxChunkVertices - SPARE_SLOTS) / slots);
  return {
    tasks: task && linkTasks(context, operation, task, taskBytes),
    taskBytes,
    countSlots: context.kernel(countSlotsKernel, slots).index,
    groupsPerChunk: Math.floor(fitting),
  };
}
