// The objects and commands of ray tracing. This is loaded on demand.
export { createRayPipeline } from "./create-ray-pipeline.ts";
export { buildAccelerationStructure, buildAccelerationStructures, copyAccelerationStructure } from "./record-builds.ts";
export { traceRays, traceRaysIndirect } from "./record-traces.ts";
export { createStructure } from "./resolve-input.ts";
