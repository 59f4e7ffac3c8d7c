import type { PureOp } from "../ir/operations.ts";
import { compute } from "./trace.ts";
import { type Bool, boolOp, type Float, floatOp, Int, type Lane } from "./values.ts";

/** The bits of a 64-bit float. */
export type Double = readonly [low: Int, high: Int];

function wide(op: PureOp, operands: readonly Lane[]): Double {
  const args = operands.map(({ node }) => node);
  return [new Int(compute(op, args, 0)), new Int(compute(op, args, 1))];
}

const unary =
  (op: PureOp) =>
  (a: Double): Double =>
    wide(op, a);
const binary =
  (op: PureOp) =>
  (a: Double, b: Double): Double =>
    wide(op, [...a, ...b]);
const comparison =
  (op: PureOp) =>
  (a: Double, b: Double): Bool =>
    boolOp(op, ...a, ...b);

/** IEEE double precision, on pairs of lanes' words. */
export const doubles = {
  add: binary("dadd"),
  sub: binary("dsub"),
  mul: binary("dmul"),
  div: binary("ddiv"),
  sqrt: unary("dsqrt"),
  floor: unary("dfloor"),
  ceil: unary("dceil"),
  trunc: unary("dtrunc"),
  round: unary("dnearest"),
  eq: comparison("deq"),
  lt: comparison("dlt"),
  le: comparison("dle"),
  fromFloat: (a: Float): Double => wide("floatToDouble", [a]),
  toFloat: (a: Double): Float => floatOp("doubleToFloat", ...a),
};
