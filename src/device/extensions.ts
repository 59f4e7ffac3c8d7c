import { loadAll, OnDemand } from "../base/on-demand.ts";
import type { Extension } from "../commands/extensions.ts";
import type { Program } from "../commands/program.ts";
import { MESH_KERNELS, RAY_KERNELS, SHADING_RATE_KERNELS, TASK_KERNELS } from "../kernels/extensions.ts";

export const MESH_PLANNER = new OnDemand(() => import("../extensions/mesh-shaders/mesh-planner.ts"));
export const SHADING_RATE_WRITER = new OnDemand(() => import("../extensions/shading-rate/link.ts"));
export const GENERATED_LINKER = new OnDemand(() => import("../extensions/generated-commands/link-generated.ts"));
export const RAY_LINKER = new OnDemand(() => import("../extensions/ray-tracing/link/mod.ts"));

const MODULES: Readonly<Record<Extension, readonly OnDemand<unknown>[]>> = {
  rays: [RAY_LINKER, RAY_KERNELS],
  meshTasks: [MESH_PLANNER, TASK_KERNELS, MESH_KERNELS],
  shadingRate: [SHADING_RATE_WRITER, SHADING_RATE_KERNELS],
  generatedCommands: [GENERATED_LINKER],
};

/** Loads the linkers, kernels and instructions of a program's extensions. It must come before `Device.open`. */
export function loadDeviceExtensions({ extensions }: Pick<Program, "extensions">): Promise<void> {
  return loadAll(MODULES, extensions);
}
