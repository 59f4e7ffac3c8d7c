import type { Emit } from "../ir/fold.ts";
import { constantValue, incoming, type Value } from "../ir/nodes.ts";
import { CANONICAL_NAN, OPERATIONS, type Op } from "../ir/operations.ts";

/** These hand a float's bits on, or all of them but the sign. */
const PASS_BITS: ReadonlySet<Op> = new Set(["phi", "select", "shuffle", "fmin", "fmax", "and", "andNot", "xor", "or"]);

/** The results of earlier calls, which need no second look. */
const settled = new WeakSet<Value>();

/** Whether arithmetic can have made the value, so that a NaN there could have any bits. */
export function mayBeComputed(value: Value): boolean {
  const reached = new Set([value]);
  for (const each of reached) {
    const { op, merge, isBool } = each;
    if (isBool || settled.has(each)) continue;
    // What a loop that is still being written will carry round is not known yet.
    if (OPERATIONS[op].makesNaN || (merge?.atHeader && !merge.label.carried[merge.index].next)) return true;
    if (PASS_BITS.has(op)) for (const source of merge ? incoming(each) : each.args) reached.add(source);
  }
  return false;
}

/** Replaces a NaN by the canonical one, unless the value was only copied: integers often travel in floats. */
export function canonicalize(value: Value, emit: Emit): Value {
  if (!mayBeComputed(value)) return value;
  const result = emit("select", [emit("fne", [value, value]), constantValue(CANONICAL_NAN), value]);
  settled.add(result);
  return result;
}
