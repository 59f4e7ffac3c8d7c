import type { Handlers } from "../operation.ts";
import { onBools, onReals, onSigned, onUnsigned } from "./componentwise.ts";

export const COMPARISONS: Handlers = {
  Any: (operation) => [operation.bools(0).reduce((a, b) => a.or(b))],
  All: (operation) => [operation.bools(0).reduce((a, b) => a.and(b))],
  LogicalEqual: onBools((a, b) => a.xor(b).not()),
  LogicalNotEqual: onBools((a, b) => a.xor(b)),
  LogicalOr: onBools((a, b) => a.or(b)),
  LogicalAnd: onBools((a, b) => a.and(b)),
  LogicalNot: onBools((a) => a.not()),

  IEqual: onUnsigned((a, b) => a.eq(b)),
  INotEqual: onUnsigned((a, b) => a.eq(b).not()),
  ULessThan: onUnsigned((a, b) => a.ltUnsigned(b)),
  UGreaterThan: onUnsigned((a, b) => b.ltUnsigned(a)),
  ULessThanEqual: onUnsigned((a, b) => b.ltUnsigned(a).not()),
  UGreaterThanEqual: onUnsigned((a, b) => a.ltUnsigned(b).not()),
  SLessThan: onSigned((a, b) => a.lt(b)),
  SGreaterThan: onSigned((a, b) => b.lt(a)),
  SLessThanEqual: onSigned((a, b) => b.lt(a).not()),
  SGreaterThanEqual: onSigned((a, b) => a.lt(b).not()),

  // An unordered comparison is the negation of the opposite ordered one.
  IsNan: onReals((a) => a.ne(a)),
  IsInf: onReals((a) => a.abs().eq(Infinity)),
  FOrdEqual: onReals((a, b) => a.eq(b)),
  FOrdNotEqual: onReals((a, b) => a.lt(b).or(a.gt(b))),
  FOrdLessThan: onReals((a, b) => a.lt(b)),
  FOrdGreaterThan: onReals((a, b) => a.gt(b)),
  FOrdLessThanEqual: onReals((a, b) => a.le(b)),
  FOrdGreaterThanEqual: onReals((a, b) => a.ge(b)),
  FUnordEqual: onReals((a, b) => a.lt(b).or(a.gt(b)).not()),
  FUnordNotEqual: onReals((a, b) => a.ne(b)),
  FUnordLessThan: onReals((a, b) => a.ge(b).not()),
  FUnordGreaterThan: onReals((a, b) => a.le(b).not()),
  FUnordLessThanEqual: onReals((a, b) => a.gt(b).not()),
  FUnordGreaterThanEqual: onReals((a, b) => a.lt(b).not()),
};
