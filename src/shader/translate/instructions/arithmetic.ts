import { Float } from "../../../jit/build/mod.ts";
import { scalarOf } from "../../spirv/types.ts";
import type { Handler, Handlers, Operation } from "../operation.ts";
import { resize } from "../values/convert.ts";
import { integerLike, type Leaf, select } from "../values/leaves.ts";
import type { Integer, Real } from "../values/numbers.ts";
import { computing, mapComponents, onReals, onSigned, onUnsigned, unzip, zip } from "./componentwise.ts";

/** For the instructions that give two integers for each pair of components. */
function extended(signed: boolean, formula: (a: Integer, b: Integer, bits: number) => readonly [Leaf, Leaf]): Handler {
  return computing((operation) =>
    unzip(
      mapComponents(
        operation,
        (_, i, shape) => (signed ? operation.signed(i, shape) : operation.integers(i, shape)),
        (a, b) => formula(a, b, operation.scalar(0).bits),
      ),
    ),
  );
}

const oneIfBelow = (a: Integer, b: Integer) => select(a.ltUnsigned(b), integerLike(a, 1), integerLike(a, 0));

/** The components of one side of an integer dot product, at the width of its result. */
function dotFactors(operation: Operation, position: number, signed: boolean): Integer[] {
  const values = operation.integers(position, operation.type(0));
  const packed = values.length === 1;
  const components = packed ? [0, 8, 16, 24].map((shift) => values[0].shr(shift).and(0xff)) : values;
  const from = packed ? 8 : operation.scalar(position).bits;
  return components.map((value) => resize(value, from, scalarOf(operation.resultType).bits, signed));
}

function integerDot(firstSigned: boolean, secondSigned: boolean): Handler {
  return computing((operation) => {
    const products = zip(dotFactors(operation, 0, firstSigned), dotFactors(operation, 1, secondSigned), (a, b) =>
      a.mul(b),
    );
    const dot = products.reduce((sum, product) => sum.add(product));
    if (!operation.name.endsWith("AccSat")) return [dot];
    // At the top of a word, a narrow sum overflows just as a full one does.
    const { bits } = scalarOf(operation.resultType);
    const spare = Math.max(32 - bits, 0);
    const [a, b] = [dot, operation.integers(2, operation.resultType)[0]].map((value) => value.shl(spare));
    const sum = a.add(b);
    const ones = integerLike(a, -1);
    if (!firstSigned) return [select(sum.ltUnsigned(a), ones, sum).shr(spare)];
    const overflowed = sum.xor(a).and(sum.xor(b)).lt(0);
    return [select(overflowed, ones.shr(1).xor(a.sar(bits + spare - 1)), sum).shr(spare)];
  });
}

const quotient = (a: Real, b: Real): Real => (a instanceof Float && b instanceof Float ? a.divLoosely(b) : a.div(b));

export const ARITHMETIC: Handlers = {
  FNegate: onReals((a) => a.neg()),
  FAdd: onReals((a, b) => a.add(b)),
  FSub: onReals((a, b) => a.sub(b)),
  FMul: onReals((a, b) => a.mul(b)),
  FDiv: onReals(quotient),
  FRem: onReals((a, b) => a.sub(b.mul(quotient(a, b).trunc()))),
  FMod: onReals((a, b) => a.sub(b.mul(quotient(a, b).floor()))),

  SNegate: onUnsigned((a) => a.neg()),
  IAdd: onUnsigned((a, b) => a.add(b)),
  ISub: onUnsigned((a, b) => a.sub(b)),
  IMul: onUnsigned((a, b) => a.mul(b)),
  UDiv: onUnsigned((a, b) => a.divUnsigned(b)),
  SDiv: onSigned((a, b) => a.div(b)),
  UMod: onUnsigned((a, b) => select(b.eq(0), b, a.remUnsigned(b))),
  SRem: onSigned((a, b) => select(b.eq(0), b, a.rem(b))),
  SMod: onSigned((a, b) => {
    const rest = a.rem(b);
    const wrongSign = rest.xor(b).lt(0).and(rest.eq(0).not());
    return select(b.eq(0), b, select(wrongSign, rest.add(b), rest));
  }),

  IAddCarry: extended(false, (a, b, bits) => [a.add(b), bits < 32 ? a.add(b).shr(bits) : oneIfBelow(a.add(b), a)]),
  ISubBorrow: extended(false, (a, b) => [a.sub(b), oneIfBelow(a, b)]),
  UMulExtended: extended(false, (a, b, bits) => [a.mul(b), bits < 32 ? a.mul(b).shr(bits) : a.mulHighUnsigned(b)]),
  SMulExtended: extended(true, (a, b, bits) => [a.mul(b), bits < 32 ? a.mul(b).sar(bits) : a.mulHigh(b)]),

  SDot: integerDot(true, true),
  UDot: integerDot(false, false),
  SUDot: integerDot(true, false),
  SDotAccSat: integerDot(true, true),
  UDotAccSat: integerDot(false, false),
  SUDotAccSat: integerDot(true, false),
};
