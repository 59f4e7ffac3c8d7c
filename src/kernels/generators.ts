// The device knows generators only by name, so a run that finds its kernels on disk loads none of this.

import type { Kernel } from "../shader/ir/mod.ts";
import { type CompiledKernel, compileKernel } from "../shader/lower/compile-kernel.ts";
import type { MemoryKind } from "../wasm/host.ts";
import { workgroupsKernel } from "./compute/workgroups.ts";
import { MESH_KERNELS, RAY_KERNELS, SHADING_RATE_KERNELS, TASK_KERNELS } from "./extensions.ts";
import { type FragmentState, shadeQuadsKernel } from "./fragment/shade-quads.ts";
import { assembleKernel } from "./geometry/assemble.ts";
import { binPrimitivesKernel } from "./geometry/bin-primitives.ts";
import { geometryJobKernel } from "./geometry/geometry-job.ts";
import { shadeVerticesKernel } from "./geometry/shade-vertices.ts";
import { blitKernel } from "./image/blit.ts";
import { repeatChunkKernel } from "./image/repeat-chunk.ts";
import { resolveImageKernel } from "./image/resolve.ts";
import type { TaskState } from "./mesh/run-tasks.ts";
import type { MeshState } from "./mesh/shade-meshes.ts";
import type { CallShape } from "./rays/shader-call.ts";
import type { StageState } from "./rays/stage-kernel.ts";
import { ScratchLayout } from "./scratch-layout.ts";
import { type RasterState, rasterizeKernel } from "./tile/rasterize.ts";
import { tileJobKernel } from "./tile/tile-job.ts";
import { clearKernel, moveKernel, resolveKernel } from "./tile/transfer-kernels.ts";

/** Each is a function of its state alone, and a state is plain data that JSON can tell from any other. */
const GENERATORS = {
  geometryJob: geometryJobKernel,
  assemble: assembleKernel,
  shadeVertices: shadeVerticesKernel,
  binPrimitives: binPrimitivesKernel,
  tileJob: tileJobKernel,
  rasterize: (state: RasterState) => rasterizeKernel(state),
  shadeQuads: shadeQuadsKernel,
  clearTile: clearKernel,
  moveTile: moveKernel,
  resolveTile: resolveKernel,
  workgroups: workgroupsKernel,
  runTasks: (state: TaskState, scratch: ScratchLayout) => TASK_KERNELS.loaded.runTasksKernel(state, scratch),
  countSlots: (slotsPerGroup: number) => MESH_KERNELS.loaded.countSlotsKernel(slotsPerGroup),
  shadeMeshes: (state: MeshState, scratch: ScratchLayout) => MESH_KERNELS.loaded.shadeMeshesKernel(state, scratch),
  rasterizeAtRates: (state: RasterState) => SHADING_RATE_KERNELS.loaded.rasterizeAtRatesKernel(state),
  shadeBlocks: (state: FragmentState, scratch: ScratchLayout) =>
    SHADING_RATE_KERNELS.loaded.shadeBlocksKernel(state, scratch),
  blit: blitKernel,
  resolveImage: resolveImageKernel,
  repeatChunk: repeatChunkKernel,
  rayLaunch: (shape: CallShape, scratch: ScratchLayout) => RAY_KERNELS.loaded.launchKernel(shape, scratch),
  rayStage: (state: StageState, scratch: ScratchLayout) => RAY_KERNELS.loaded.stageKernel(state, scratch),
  rayTrace: (shape: CallShape) => RAY_KERNELS.loaded.traceKernel(shape),
};

export type KernelName = keyof typeof GENERATORS;
export type KernelStates = { readonly [Name in KernelName]: Parameters<(typeof GENERATORS)[Name]>[0] };
type Generators = { readonly [Name in KernelName]: (state: KernelStates[Name], scratch: ScratchLayout) => Kernel };

export interface GeneratedKernel extends CompiledKernel {
  readonly scratchBytes: number;
}

export function generateKernel<Name extends KernelName>(
  name: Name,
  state: KernelStates[Name],
  memory?: MemoryKind,
): GeneratedKernel {
  const generators: Generators = GENERATORS;
  const scratch = new ScratchLayout();
  return { ...compileKernel(generators[name](state, scratch), { name, memory }), scratchBytes: scratch.bytes };
}
