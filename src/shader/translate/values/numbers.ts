import type { Bool, Int } from "../../../jit/build/mod.ts";

// A formula written against these interfaces serves every width. Its operands are all of one class.

/** A `Float`, which also holds 16-bit floats, or a `Double`. */
export interface Real {
  readonly type: "float";
  add(b: Real | number): Real;
  sub(b: Real | number): Real;
  mul(b: Real | number): Real;
  div(b: Real | number): Real;
  min(b: Real | number): Real;
  max(b: Real | number): Real;
  neg(): Real;
  abs(): Real;
  sqrt(): Real;
  floor(): Real;
  ceil(): Real;
  trunc(): Real;
  round(): Real;
  eq(b: Real | number): Bool;
  ne(b: Real | number): Bool;
  lt(b: Real | number): Bool;
  le(b: Real | number): Bool;
  gt(b: Real | number): Bool;
  ge(b: Real | number): Bool;
}

/** An `Int`, which also holds 8- and 16-bit integers, extended with zeros, or a `Long`. */
export interface Integer {
  readonly type: "int";
  add(b: Integer | number): Integer;
  sub(b: Integer | number): Integer;
  mul(b: Integer | number): Integer;
  mulHighUnsigned(b: Integer | number): Integer;
  mulHigh(b: Integer | number): Integer;
  div(b: Integer | number): Integer;
  divUnsigned(b: Integer | number): Integer;
  rem(b: Integer | number): Integer;
  remUnsigned(b: Integer | number): Integer;
  min(b: Integer | number): Integer;
  max(b: Integer | number): Integer;
  minUnsigned(b: Integer | number): Integer;
  maxUnsigned(b: Integer | number): Integer;
  and(b: Integer | number): Integer;
  or(b: Integer | number): Integer;
  xor(b: Integer | number): Integer;
  not(): Integer;
  neg(): Integer;
  abs(): Integer;
  shl(count: Int | number): Integer;
  shr(count: Int | number): Integer;
  sar(count: Int | number): Integer;
  countOnes(): Int;
  leadingZeros(): Int;
  trailingZeros(): Int;
  eq(b: Integer | number): Bool;
  lt(b: Integer | number): Bool;
  ltUnsigned(b: Integer | number): Bool;
}
