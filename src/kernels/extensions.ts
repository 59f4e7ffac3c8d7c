import { OnDemand } from "../base/on-demand.ts";

export const TASK_KERNELS = new OnDemand(() => import("../extensions/mesh-shaders/kernels/run-tasks.ts"));
export const MESH_KERNELS = new OnDemand(() => import("../extensions/mesh-shaders/kernels/shade-meshes.ts"));
export const SHADING_RATE_KERNELS = new OnDemand(() => import("../extensions/shading-rate/kernels/shade-blocks.ts"));
export const RAY_KERNELS = new OnDemand(() => import("../extensions/ray-tracing/kernels/mod.ts"));
