import type { Bool, Int } from "../../../jit/build/mod.ts";
import type { InterpolationPoint } from "../../environment.ts";
import { malformed } from "../../spirv/spirv-errors.ts";
import type { CompositeType, Type } from "../../spirv/types.ts";
import { Compound } from "../values/compound.ts";
import type { Leaf } from "../values/leaves.ts";

/** Each method is told the type that the pointer points at. */
export abstract class Pointer extends Compound {
  /** Points at one part. An index that is a number is not negative, and for a struct is in range. */
  abstract step(type: CompositeType, index: Int | number): Pointer;

  /** `at` is for the `interpolateAt…` functions. */
  abstract load(type: Type, at?: InterpolationPoint): Leaf[];

  store(_type: Type, _value: readonly Leaf[], _allowed: Bool): void {
    malformed("a store to something that can only be read");
  }

  /** What an id holds that has this pointer as its value. */
  get value(): Leaf {
    return this;
  }

  /** The form in which it can be selected, stored, or merged with others by a phi. */
  variable(): Pointer {
    return this;
  }
}

/** Makes the pointers in a value fit to be merged with others. */
export function mergeable(value: readonly Leaf[]): Leaf[] {
  return value.map((leaf) => (leaf instanceof Pointer ? leaf.variable() : leaf));
}

/** An index outside the arrays of a shader's own variables takes the last element. */
export function clampIndex(index: Int | number, length: number): Int | number {
  if (length === 0) malformed("only a buffer can hold a runtime array");
  return typeof index === "number" ? Math.min(index, length - 1) : index.minUnsigned(length - 1);
}
