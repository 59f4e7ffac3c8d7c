import { OnDemand } from "../base/on-demand.ts";

export const TASK_KERNELS = new OnDemand(() => import("./mesh/run-tasks.ts"));
export const MESH_KERNELS = new OnDemand(() => import("./mesh/shade-meshes.ts"));
export const SHADING_RATE_KERNELS = new OnDemand(() => import("./shading-rate/shade-blocks.ts"));
