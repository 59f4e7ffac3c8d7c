import { type Value, variesByQuad } from "../ir/nodes.ts";

/** Address arithmetic is short, and a longer search would make compiling quadratic. */
const MAX_DEPTH = 12;

/** By how much a value grows from each quad to the next, if that is known to be a constant. */
export function quadStride(value: Value, depth = 0): number | undefined {
  if (!variesByQuad(value)) return 0;
  const { op, args } = value;
  if (op === "quadIndex") return 1;
  const isScaled = (op === "mul" || op === "shl") && args[1].op === "constant";
  if (depth > MAX_DEPTH || !(isScaled || op === "add" || op === "sub")) return undefined;
  const first = quadStride(args[0], depth + 1);
  if (first === undefined) return undefined;
  if (isScaled) return op === "mul" ? Math.imul(first, args[1].immediate) : first << args[1].immediate;
  const second = quadStride(args[1], depth + 1);
  return second === undefined ? undefined : (op === "add" ? first + second : first - second) | 0;
}
