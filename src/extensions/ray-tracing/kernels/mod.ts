// The generators of ray queries and ray tracing pipelines. This is loaded on demand.
export { launchKernel } from "./launch-kernel.ts";
export { stageKernel } from "./stage-kernel.ts";
export { traceKernel } from "./trace-kernel.ts";
