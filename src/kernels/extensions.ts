import { OnDemand } from "../base/on-demand.ts";

export const TASK_KERNELS = new OnDemand(() => import("./mesh/run-tasks.ts"));
export const MESH_KERNELS = new OnDemand(() => import("./mesh/shade-meshes.ts"));
export const SHADING_RATE_KERNELS = new OnDemand(() => import("./shading-rate/shade-blocks.ts"));
export const RAY_KERNELS = new OnDemand(async () => {
  const { RAY_TRANSLATION } = await import("../shader/translate/extensions.ts");
  await RAY_TRANSLATION.load();
  return import("./rays/mod.ts");
});
