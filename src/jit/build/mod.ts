// The language in which shaders and fixed-function stages alike are written: code for one lane, run on many.
export * from "../ir/constants.ts";
export type { Kernel } from "../ir/nodes.ts";
export { type AtomicOp, bitsToFloat, floatToBits } from "../ir/operations.ts";
export type { Traits } from "../target.ts";
export * from "./control.ts";
export * from "./define-kernel.ts";
export * from "./doubles.ts";
export * from "./lanes.ts";
export * from "./memory.ts";
export * from "./packed.ts";
export * from "./record.ts";
export * from "./subroutine.ts";
export {
  Bool,
  type BoolLike,
  bool,
  Float,
  type FloatLike,
  float,
  Int,
  type IntLike,
  int,
  type Lane,
} from "./values.ts";
