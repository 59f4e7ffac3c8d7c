import { malformed } from "../../../shader/spirv/spirv-errors.ts";
import type { Operation } from "../../../shader/translate/operation.ts";
import type { Ray } from "./environment.ts";

/** Reads the structure, flags and mask from `first` on, and the origin, tMin, direction and tMax from `geometry` on. */
export function rayOperands(operation: Operation, first: number, geometry: number): Ray {
  const { image: descriptor } = operation.handle(first);
  if (descriptor?.slot.type !== "acceleration_structure") malformed("a ray needs an acceleration structure");
  return {
    structure: operation.invocation.environment.buffer(descriptor).address,
    flags: operation.word(first + 1),
    cullMask: operation.word(first + 2),
    origin: operation.floats(geometry, 3),
    tMin: operation.float(geometry + 1),
    direction: operation.floats(geometry + 2, 3),
    tMax: operation.float(geometry + 3),
  };
}
