// What the device needs for acceleration structures and `traceRays`. This is loaded on demand.
export { linkStructure } from "./link-structure.ts";
export { linkTrace } from "./link-trace.ts";
export { TreeMemory } from "./tree-memory.ts";
