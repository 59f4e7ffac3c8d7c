import { UnsupportedError } from "../base/errors.ts";
import { type Int, int } from "../jit/build/mod.ts";

/** A stage's built-in inputs by SPIR-V name, each a function from the word's number to its code. */
export type BuiltIns = Readonly<Record<string, (index: number) => Int>>;

/** There is one view, one device, one viewport, and one layer to a pass. */
const ALWAYS_ZERO = ["ViewIndex", "DeviceIndex", "ViewportIndex", "Layer"];

export function builtInFrom(builtIns: BuiltIns, name: string, index: number): Int {
  if (Object.hasOwn(builtIns, name)) return builtIns[name](index);
  if (ALWAYS_ZERO.includes(name)) return int(0);
  throw new UnsupportedError(`the built-in ${name} is not available in this stage`);
}
