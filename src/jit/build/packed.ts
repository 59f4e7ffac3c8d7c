import type { PureOp } from "../ir/operations.ts";
import { type Int, type IntLike, int, intOp } from "./values.ts";

const binary =
  (op: PureOp) =>
  (a: Int, b: IntLike): Int =>
    intOp(op, a, int(b));
const shift =
  (op: PureOp) =>
  (a: Int, count: number): Int =>
    intOp(op, a, int(count));

/** Arithmetic on a lane as two 16-bit numbers, which filters and blends two 8-bit channels at once. */
export const halves = {
  add: binary("add16"),
  sub: binary("sub16"),
  /** Of unsigned numbers; 0 where the second is the greater. */
  subSaturate: binary("subSaturate16"),
  shr: shift("shr16"),
  minUnsigned: binary("min16"),
  maxUnsigned: binary("max16"),
  /** The sum of the two signed products, in 32 bits. */
  dot: binary("dot16"),
};

/** Arithmetic on a lane as four unsigned bytes. */
export const bytes = {
  addSaturate: binary("addSaturate8"),
  sub: binary("sub8"),
  subSaturate: binary("subSaturate8"),
  min: binary("min8"),
  /** 255 where they are equal, and 0 where not. */
  eq: binary("eq8"),
};
