import type { Float, Int } from "../../../jit/build/mod.ts";
import { AXES, type RayState } from "./ray-state.ts";
import { InstanceRecord } from "./tree.ts";

/** A ray without its range of t. */
export interface Line {
  readonly origin: readonly Float[];
  readonly direction: readonly Float[];
}

/** A ray as its shader gave it. */
export const worldRay = ({ origin, direction }: RayState): Line => ({
  origin: origin.map((each) => each.get()),
  direction: direction.map((each) => each.get()),
});

/** A ray in the space of an instance. Its direction is not normalized, so t means the same in both spaces. */
export function objectRay({ origin, direction }: Line, instance: Int): Line {
  const { worldToObject } = InstanceRecord.constantAt(instance);
  const turn = (vector: readonly Float[], row: number) =>
    vector.map((each, column) => each.mul(worldToObject.get(4 * row + column))).reduce((a, b) => a.add(b));
  return {
    origin: AXES.map((row) => turn(origin, row).add(worldToObject.get(4 * row + 3))),
    direction: AXES.map((row) => turn(direction, row)),
  };
}
