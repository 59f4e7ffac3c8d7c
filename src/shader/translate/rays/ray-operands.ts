import type { Int } from "../../ir/mod.ts";
import type { Ray } from "../../ray-environment.ts";
import { malformed } from "../../spirv/spirv-errors.ts";
import type { Operation } from "../operation.ts";

export const wordOperand = (operation: Operation, position: number): Int => operation.words(position, 1)[0];

/** Reads the structure, flags and mask from `first` on, and the origin, tMin, direction and tMax from `geometry` on. */
export function rayOperands(operation: Operation, first: number, geometry: number): Ray {
  const { image: descriptor } = operation.handle(first);
  if (descriptor?.slot.type !== "acceleration_structure") malformed("a ray needs an acceleration structure");
  return {
    structure: operation.invocation.environment.buffer(descriptor).address,
    flags: wordOperand(operation, first + 1),
    cullMask: wordOperand(operation, first + 2),
    origin: operation.floats(geometry, 3),
    tMin: operation.floats(geometry + 1, 1)[0],
    direction: operation.floats(geometry + 2, 3),
    tMax: operation.floats(geometry + 3, 1)[0],
  };
}
