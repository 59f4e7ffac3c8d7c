import {
  boundedLoop,
  defineKernel,
  defineRecord,
  forRange,
  type Int,
  int,
  type Kernel,
  QUAD,
  variable,
} from "../../../jit/build/mod.ts";
import { ChunkRecord, StageRecord } from "../../../kernels/abi/graphics.ts";
import { type ComputeState, placeInGrid, workgroupRunner } from "../../../kernels/compute/workgroups.ts";
import { chunkContext, tally } from "../../../kernels/geometry/chunk-context.ts";
import type { StageState } from "../../../kernels/geometry/stage-output.ts";
import { beginVertices, handOn, wantedWords } from "../../../kernels/geometry/stage-output.ts";
import type { ScratchLayout } from "../../../runtime/scratch-layout.ts";
import { meshInterfaceOf } from "../mesh-interface.ts";
import { meshStage } from "./dialects.ts";
import { emitNowhere, emitPrimitives, emitVertices, NOWHERE } from "./emit-mesh.ts";
import { MeshOutputs } from "./mesh-outputs.ts";
import { SOURCE, SPARE_SLOTS, slotsPerGroup, TaskRecord } from "./records.ts";

export interface MeshState extends ComputeState, StageState {
  /** A `TaskRecord` with its payload. */
  readonly taskBytes: number;
}

/** `counts` are those of vertices and of primitives, as the shader sets them. */
const MeshScratch = defineRecord({ task: "int", chunk: "int", counts: ["int", 2] });

/** The first stage of a mesh draw: runs a chunk's workgroups, and lists their primitives. */
export function shadeMeshesKernel(state: MeshState, memory: ScratchLayout): Kernel {
  const { shader, output, taskBytes } = state;
  const { form, maxVertices, maxPrimitives } = meshInterfaceOf(shader);
  memory.reserve(state.scratchStart);
  const current = memory.reserve(MeshScratch.bytes);
  const outputs = new MeshOutputs(shader, wantedWords(output), memory);
  const run = workgroupRunner(state, memory, (scratch) => {
    const { task, chunk, counts } = MeshScratch.constantAt(scratch, current);
    const { drawIndex, view } = ChunkRecord.constantAt(chunk.get());
    const { arrays, indices } = outputs;
    return {
      dialect: meshStage({
        scratch,
        counts: counts.address(),
        payload: task.get().add(TaskRecord.bytes),
        arrays,
        indices,
      }),
      builtIns: { DrawIndex: () => drawIndex.get(), ViewIndex: () => view.get() },
    };
  });

  return defineKernel(QUAD, (scratch, chunkAddress, stage) => {
    const context = chunkContext(scratch, chunkAddress);
    const mostSlots = context.chunk.source.get(SOURCE.groups).mul(slotsPerGroup(shader)).add(SPARE_SLOTS);
    const emission = { context, outputs, output, vertices: beginVertices(context, output, mostSlots) };
    const own = MeshScratch.at(scratch, current);
    const [nextSlot, nextPrimitive] = [int(NOWHERE + 1), int(0)].map(variable);
    own.chunk.set(chunkAddress);
    emitNowhere(emission);

    forEachMeshGroup(chunkAddress, taskBytes, (task, id, count) => {
      own.task.set(task);
      // The NV form does not say how many vertices it has.
      own.counts.set(form === "NV" ? maxVertices : 0, 0);
      own.counts.set(0, 1);
      outputs.clear(scratch);
      run(scratch, StageRecord.constantAt(stage).own.get(), id, count);

      const primitives = { first: nextPrimitive.get(), count: own.counts.get(1).minUnsigned(maxPrimitives) };
      const slots = {
        first: nextSlot.get(),
        count: own.counts.get(0).minUnsigned(maxVertices).and(primitives.count.ne(0).mask),
      };
      emitVertices(emission, slots);
      nextSlot.set(emitPrimitives(emission, slots, primitives));
      nextPrimitive.set(primitives.first.add(primitives.count));
      tally(context, "verticesShaded", slots.count);
    });
    context.results.primitiveCount.set(nextPrimitive.get());
    return handOn(context, stage, nextPrimitive.get());
  });
}

/** A chunk goes on from one task's workgroups to the next one's. The device has counted that there are enough. */
function forEachMeshGroup(
  chunkAddress: Int,
  taskBytes: number,
  visit: (task: Int, id: Int[], count: Int[]) => void,
): void {
  const chunk = ChunkRecord.constantAt(chunkAddress);
  const [task, inTask] = [variable(chunk.source.get(SOURCE.task)), variable(chunk.source.get(SOURCE.skip))];
  const countOfTask = () => [0, 1, 2].map((axis) => TaskRecord.at(task.get()).groupCount.get(axis));
  forRange(0, chunk.source.get(SOURCE.groups), 1, () => {
    boundedLoop(({ exitIf }) => {
      exitIf(inTask.get().lt(countOfTask().reduce((a, b) => a.mul(b))));
      task.update((address) => address.add(taskBytes));
      inTask.set(int(0));
    });
    const count = countOfTask();
    const [x, y, z] = placeInGrid(inTask.get(), count);
    visit(task.get(), [x.add(TaskRecord.at(task.get()).firstGroup.get()), y, z], count);
    inTask.update((group) => group.add(1));
  });
}
