// What the device and the kernels of mesh draws agree on.
import { defineRecord, QUAD } from "../../../jit/build/mod.ts";
import type { Shader } from "../../../shader/shader.ts";
import { meshInterfaceOf } from "../mesh-interface.ts";

/**
 * What one task workgroup asks for; its payload follows. A draw without a task shader has one that the device writes.
 * The records of a draw lie one after another.
 */
export const TaskRecord = defineRecord({ groupCount: ["int", 3], firstGroup: "int" });

/** Some consecutive task workgroups of a draw's grid, as many as the `DispatchRecord` says. */
export const TaskJobsRecord = defineRecord({ dispatch: "int", firstGroup: "int", records: "int", drawIndex: "int" });

/** Beside its workgroups' slots, a chunk has one that is nowhere, and room to write the last ones as a vector. */
export const SPARE_SLOTS = 1 + QUAD;

/** Whether a mesh shader's primitives may take a slot each, beside those of its vertices. */
export const hasPrimitiveOutputs = (shader: Shader): boolean =>
  meshInterfaceOf(shader).primitiveLocations.length > 0 || shader.reflection.builtInOutputs.has("PrimitiveId");
