// What the device and the kernels of mesh draws agree on.

import { defineRecord, QUAD } from "../../../jit/build/mod.ts";
import type { Shader } from "../../../shader/shader.ts";
import { TOPOLOGY_RULES } from "../../../vulkan/topology.ts";
import { meshInterfaceOf } from "../mesh-interface.ts";

/**
 * What one task workgroup asks for; its payload follows. A draw without a task shader has one that the device writes.
 * The records of a draw lie one after another.
 */
export const TaskRecord = defineRecord({ groupCount: ["int", 3], firstGroup: "int" });

/** Some consecutive task workgroups of a draw's grid, as many as the `DispatchRecord` says. */
export const TaskJobsRecord = defineRecord({
  dispatch: "int",
  firstGroup: "int",
  records: "int",
  drawIndex: "int",
  view: "int",
});

/** Beside its workgroups' slots, a chunk has one that is nowhere, and room to write the last ones as a vector. */
export const SPARE_SLOTS = 1 + QUAD;

/** A chunk's `source`: a `TaskRecord`, and how many mesh workgroups from that task on to skip and then to run. */
export const SOURCE = { task: 0, skip: 1, groups: 2 };

/**
 * How many of a primitive's corners may take a slot of their own, to carry what the shader writes for the primitive. Flat
 * varyings and the layer come from the first corner, but a viewport moves them all.
 */
export function ownCorners(shader: Shader): number {
  const { primitiveLocations, topology } = meshInterfaceOf(shader);
  const { builtInOutputs } = shader.reflection;
  if (builtInOutputs.has("ViewportIndex")) return TOPOLOGY_RULES[topology].corners.length;
  return Number(primitiveLocations.length > 0 || builtInOutputs.has("PrimitiveId") || builtInOutputs.has("Layer"));
}

/** The most that one workgroup takes. */
export function slotsPerGroup(shader: Shader): number {
  const { maxVertices, maxPrimitives } = meshInterfaceOf(shader);
  return maxVertices + ownCorners(shader) * QUAD * Math.ceil(maxPrimitives / QUAD);
}
