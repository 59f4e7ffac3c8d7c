import { LimitError } from "../../base/errors.ts";
import type { Draw, Origin } from "../../commands/command-buffer.ts";
import { lastStage } from "../../commands/command-buffer.ts";
import { jobSize } from "../../device/dispatch.ts";
import type { Batch } from "../../device/graphics/batch.ts";
import { drawCount, type WordReader } from "../../device/graphics/cut-draw.ts";
import type { LinkedDraw, RunningDraw } from "../../device/graphics/link-draw.ts";
import type { Planner } from "../../device/graphics/plan-chunks.ts";
import type { LinkContext } from "../../device/link-context.ts";
import { DispatchRecord, invocationCount } from "../../kernels/abi/dispatch.ts";
import { ChunkRecord } from "../../kernels/abi/graphics.ts";
import type { Triple } from "../../vulkan/state.ts";
import { TaskJobsRecord, TaskRecord } from "./kernels/records.ts";
import { type LinkedMeshes, type LinkedTasks, linkMeshes } from "./link-meshes.ts";
import { excessOf, meshInterfaceOf } from "./mesh-interface.ts";

/** For the tasks whose mesh workgroups wait in the batch. When it is full, the batch is flushed. */
const TASK_MEMORY_BYTES = 16 << 20;

interface Grid {
  readonly groupCount: Triple;
  readonly firstGroup: number;
}

/** One set of arguments of a draw that is being planned. */
interface MeshDraw extends LinkedMeshes {
  readonly running: RunningDraw;
  readonly drawIndex: number;
  /** Of the mesh workgroups that are in chunks so far. */
  planned: number;
}

function gridOf({ parameters, state }: Draw, drawIndex: number, read: WordReader): Grid {
  if (parameters.from === "grid") return parameters;
  if (parameters.from !== "buffer") throw new Error("a mesh draw was recorded with counts of vertices");
  const word = (i: number) => read(parameters.commands, drawIndex * parameters.stride + 4 * i);
  return meshInterfaceOf(lastStage(state)).form === "NV"
    ? { groupCount: [word(0), 1, 1], firstGroup: word(1) }
    : { groupCount: [word(0), word(1), word(2)], firstGroup: 0 };
}

/** Gives the number of workgroups in a grid that a buffer or a task shader asks for. */
function checkedTotal({ command, at, state }: Origin & Draw, counts: Triple, asker: string): number {
  const excess = excessOf(counts, meshInterfaceOf(lastStage(state)).form);
  if (excess) throw new LimitError(`${asker} of ${command} asks for ${excess.message}`, { at });
  return counts[0] * counts[1] * counts[2];
}

/**
 * Cuts mesh draws into chunks of workgroups. Task shaders run first, like a dispatch, since only then is it known how
 * many mesh workgroups there are.
 */
export class MeshPlanner {
  readonly #context: LinkContext;
  readonly #batch: Batch;
  readonly #taskMemory: number;
  #usedBytes = 0;

  constructor(context: LinkContext, batch: Batch) {
    this.#context = context;
    this.#batch = batch;
    this.#taskMemory = context.heap.reserve(TASK_MEMORY_BYTES);
  }

  link(draw: LinkedDraw): Planner {
    const linked = linkMeshes(this.#context, draw);
    const { operation } = draw;
    return (running) => {
      const count = drawCount(operation, this.#context.read);
      for (let drawIndex = 0; drawIndex < count; drawIndex++)
        this.#planOne({ ...linked, running, drawIndex, planned: 0 }, gridOf(operation, drawIndex, this.#context.read));
      return 0;
    };
  }

  #planOne(draw: MeshDraw, grid: Grid): void {
    const { heap } = this.#context;
    const { tasks, taskBytes, running } = draw;
    const { operation } = running.draw;
    const total = checkedTotal(operation, grid.groupCount, "the buffer");
    if (tasks) {
      const most = Math.floor(TASK_MEMORY_BYTES / taskBytes);
      for (let first = 0; first < total; first += most) {
        const count = Math.min(total - first, most);
        const records = this.#takeTaskMemory(count * taskBytes);
        this.#runTasks(draw, tasks, grid, { first, count, records });
        this.#addChunks(draw, records, count);
      }
    } else if (total > 0) {
      const record = this.#takeTaskMemory(taskBytes);
      heap.bytes.fill(0, record, record + taskBytes);
      TaskRecord.write(heap, record, grid);
      this.#addChunks(draw, record, 1);
    }
    if (!running.sink) return;
    if (tasks) running.sink.taskInvocations += total * invocationCount(tasks.shader);
    running.sink.meshInvocations += draw.planned * invocationCount(lastStage(operation.state));
  }

  #takeTaskMemory(bytes: number): number {
    if (this.#usedBytes + bytes > TASK_MEMORY_BYTES) this.#batch.flush();
    if (this.#batch.isEmpty) this.#usedBytes = 0;
    this.#usedBytes += bytes;
    return this.#taskMemory + this.#usedBytes - bytes;
  }

  #runTasks(
    { running, drawIndex }: MeshDraw,
    { shader, kernel, dispatch, jobs }: LinkedTasks,
    { groupCount, firstGroup }: Grid,
    { first, count, records }: { first: number; count: number; records: number },
  ): void {
    const context = this.#context;
    const { heap, frame } = context;
    const groupsPerJob = jobSize(context, shader, count);
    DispatchRecord.write(heap, dispatch, { groupCount, baseGroup: [firstGroup], groups: count, groupsPerJob });
    TaskJobsRecord.write(heap, jobs, { dispatch, firstGroup: first, records, drawIndex, view: running.view });
    const { culprit } = frame;
    frame.culprit = running.draw.operation;
    const started = performance.now();
    context.run("geometry", kernel, jobs, Math.ceil(count / groupsPerJob), shader.reflection.writesMemory);
    if (running.sink) running.sink.geometryMs += performance.now() - started;
    frame.culprit = culprit;
  }

  /** A chunk takes workgroups of as many tasks as it needs to be full. */
  #addChunks(draw: MeshDraw, records: number, count: number): void {
    const context = this.#context;
    const { taskBytes, groupsPerChunk, running } = draw;
    let open = { task: 0, skip: 0, groups: 0 };
    for (let task = records; task < records + count * taskBytes; task += taskBytes) {
      const along = (axis: number) => context.word(task + TaskRecord.offsets.groupCount + 4 * axis);
      const total = checkedTotal(running.draw.operation, [along(0), along(1), along(2)], "the task shader");
      for (let skip = 0; skip < total; ) {
        if (open.groups === 0) open = { task, skip, groups: 0 };
        const taken = Math.min(total - skip, groupsPerChunk - open.groups);
        open.groups += taken;
        skip += taken;
        if (open.groups === groupsPerChunk) this.#closeChunk(draw, open);
      }
    }
    if (open.groups > 0) this.#closeChunk(draw, open);
  }

  #closeChunk(draw: MeshDraw, open: { task: number; skip: number; groups: number }): void {
    const { running, drawIndex } = draw;
    const { record, fragmentStage, operation } = running.draw;
    const { maxPrimitives } = meshInterfaceOf(lastStage(operation.state));
    const chunk = this.#batch.addChunk(running, open.groups * maxPrimitives);
    ChunkRecord.write(this.#context.heap, chunk, {
      draw: record,
      fragmentStage,
      assemble: 0,
      view: running.view,
      drawIndex,
      baseInstance: 0,
      instance: 0,
      instanceCount: 1,
      primitiveId: draw.planned * maxPrimitives,
      source: [open.task, open.skip, open.groups],
    });
    draw.planned += open.groups;
    open.groups = 0;
  }
}
