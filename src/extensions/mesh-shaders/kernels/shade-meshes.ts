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
import { GeometryScratch, LIST_SLACK, MAX_CHUNK_VERTICES } from "../../../kernels/abi/geometry-scratch.ts";
import { ChunkRecord } from "../../../kernels/abi/graphics.ts";
import { type ComputeState, placeInGrid, workgroupRunner } from "../../../kernels/compute/workgroups.ts";
import { chunkContext } from "../../../kernels/geometry/chunk-context.ts";
import type { VertexState } from "../../../kernels/geometry/shade-vertices.ts";
import type { ScratchLayout } from "../../../runtime/scratch-layout.ts";
import { meshInterfaceOf } from "../mesh-interface.ts";
import { meshStage } from "./dialects.ts";
import { emitNowhere, emitPrimitives, emitVertices, NOWHERE } from "./emit-mesh.ts";
import { MeshOutputs } from "./mesh-outputs.ts";
import { SPARE_SLOTS, TaskRecord } from "./records.ts";

export interface MeshState extends ComputeState, Pick<VertexState, "layout" | "depthClamp"> {
  /** A `TaskRecord` with its payload. */
  readonly taskBytes: number;
}

/** `counts` are those of vertices and of primitives, as the shader sets them. */
const MeshScratch = defineRecord({ task: "int", drawIndex: "int", counts: ["int", 2] });

/** `(scratch, chunk)`: stands in for assembling. It returns the most slots that the chunk's workgroups can take. */
export function countSlotsKernel(slotsPerGroup: number): Kernel {
  return defineKernel(QUAD, (_, chunk) =>
    ChunkRecord.constantAt(chunk).groups.get(1).mul(slotsPerGroup).add(SPARE_SLOTS),
  );
}

/** `(scratch, chunk)`: stands in for the vertex shader. It runs a chunk's workgroups, and lists their primitives too. */
export function shadeMeshesKernel(state: MeshState, memory: ScratchLayout): Kernel {
  const { shader, layout, depthClamp, taskBytes } = state;
  const { form, maxVertices, maxPrimitives } = meshInterfaceOf(shader);
  memory.reserve(GeometryScratch.bytes + (MAX_CHUNK_VERTICES + LIST_SLACK) * layout.clipBytes);
  const current = memory.reserve(MeshScratch.bytes);
  const outputs = new MeshOutputs(shader, layout, memory);
  const run = workgroupRunner(state, memory, (scratch) => {
    const { task, drawIndex, counts } = MeshScratch.constantAt(scratch, current);
    const { arrays, indices } = outputs;
    return {
      dialect: meshStage({
        scratch,
        counts: counts.address(),
        payload: task.get().add(TaskRecord.bytes),
        arrays,
        indices,
      }),
      builtIns: { DrawIndex: () => drawIndex.get() },
    };
  });

  return defineKernel(QUAD, (scratch, chunkAddress) => {
    const context = chunkContext(scratch, chunkAddress);
    const { chunk, draw, results } = context;
    const emission = { context, outputs, layout, depthClamp };
    const own = MeshScratch.at(scratch, current);
    const [nextSlot, nextPrimitive, verticesShaded] = [int(NOWHERE + 1), int(0), int(0)].map(variable);
    own.drawIndex.set(chunk.drawIndex.get());
    emitNowhere(emission);

    forEachMeshGroup(chunkAddress, taskBytes, (task, id, count) => {
      own.task.set(task);
      // The NV form does not say how many vertices it has.
      own.counts.set(form === "NV" ? maxVertices : 0, 0);
      own.counts.set(0, 1);
      outputs.clear(scratch);
      run(scratch, draw.dispatch.get(), id, count);

      const primitives = { first: nextPrimitive.get(), count: own.counts.get(1).minUnsigned(maxPrimitives) };
      const slots = {
        first: nextSlot.get(),
        count: own.counts.get(0).minUnsigned(maxVertices).and(primitives.count.ne(0).mask),
      };
      emitVertices(emission, slots);
      emitPrimitives(emission, slots, primitives);
      nextSlot.set(slots.first.add(slots.count).add(outputs.hasPrimitiveVaryings ? primitives.count : 0));
      nextPrimitive.set(primitives.first.add(primitives.count));
      verticesShaded.update((sum) => sum.add(slots.count));
    });
    results.primitiveCount.set(nextPrimitive.get());
    results.verticesShaded.set(verticesShaded.get());
  });
}

/** A chunk goes on from one task's workgroups to the next one's. The device has counted that there are enough. */
function forEachMeshGroup(
  chunkAddress: Int,
  taskBytes: number,
  visit: (task: Int, id: Int[], count: Int[]) => void,
): void {
  const chunk = ChunkRecord.constantAt(chunkAddress);
  const [task, inTask] = [variable(chunk.task.get()), variable(chunk.groups.get(0))];
  const countOfTask = () => [0, 1, 2].map((axis) => TaskRecord.at(task.get()).groupCount.get(axis));
  forRange(0, chunk.groups.get(1), 1, () => {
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
