import { type Bool, bool } from "../../jit/build/mod.ts";
import type { CompareOp } from "../../vulkan/enums.ts";

type Comparable<T> = Record<"lt" | "le" | "gt" | "ge" | "eq" | "ne", (other: T) => Bool>;

const METHODS = {
  less: "lt",
  equal: "eq",
  less_or_equal: "le",
  greater: "gt",
  not_equal: "ne",
  greater_or_equal: "ge",
} as const;

/** Whether `reference op stored` holds, for floats or signed integers. */
export function compare<T extends Comparable<T>>(op: CompareOp, reference: T, stored: T): Bool {
  return op === "never" || op === "always" ? bool(op === "always") : reference[METHODS[op]](stored);
}
