import { type Float, type Int, int } from "../../../jit/build/mod.ts";
import * as math from "../../math/mod.ts";
import type { Handler, Handlers } from "../operation.ts";
import { toSingle } from "../values/convert.ts";
import { Double } from "../values/double.ts";
import { expectLeaves, type Leaf, realLike, select } from "../values/leaves.ts";
import type { Real } from "../values/numbers.ts";
import { computing, onReals, onSigned, onUnsigned, unzip, zip } from "./componentwise.ts";

const inSingle = (formula: (x: Float) => Float) => onReals((x) => formula(toSingle(x)));

/** Unlike `min` and `max`, these give the other operand whichever is NaN. */
export const numberMin = (a: Real, b: Real): Real => select(a.ne(a), b, a.min(b));
export const numberMax = (a: Real, b: Real): Real => select(a.ne(a), b, a.max(b));

/** Where the exponent lies in the word that holds it. */
function exponentField(x: Real): { word: Int; shift: number; bias: number; rebuild(word: Int): Real } {
  if (!(x instanceof Double)) return { word: toSingle(x).bits, shift: 23, bias: 127, rebuild: (word) => word.asFloat };
  return { word: x.words[1], shift: 20, bias: 1023, rebuild: (word) => x.withWords([x.words[0], word]) };
}

/** In three steps, since the exponent may be further from zero than that of any one number. */
function ldexp(x: Real, exponent: Int): Real {
  const { shift, bias, rebuild } = exponentField(realLike(x, 1));
  const reach = bias - 1;
  const total = exponent.clamp(-3 * reach, 3 * reach);
  const last = total.clamp(-reach, reach);
  const middle = total.sub(last).clamp(-reach, reach);
  const steps = [total.sub(last).sub(middle), middle, last];
  return steps.reduce((product, step) => product.mul(rebuild(step.add(bias).shl(shift))), x);
}

function frexp(x: Real): readonly [Real, Int] {
  const { word, shift, bias } = exponentField(x);
  const mask = (2 * bias + 1) << shift;
  // A subnormal number is first scaled by 2⁶⁴.
  const subnormal = word.and(mask).eq(0);
  const normal = exponentField(select(subnormal, x.mul(0x1_0000_0000_0000_0000), x));
  const exponent = normal.word.and(mask).shr(shift).sub(subnormal.mask.and(64));
  const significand = normal.rebuild(normal.word.and(~mask).or((bias - 1) << shift));
  const ordinary = x.abs().gt(0).and(x.abs().lt(Infinity));
  return [select(ordinary, significand, x), ordinary.select(exponent.sub(bias - 1), int(0))];
}

function modf(x: Real): readonly [Real, Real] {
  const whole = x.trunc();
  return [select(x.eq(whole), realLike(x, 0), x.sub(whole)), whole];
}

/** Both results go in a struct, or the second goes through a pointer. */
function splitting(split: (x: Real) => readonly [Leaf, Leaf]): Handler {
  return computing((operation) => {
    const pairs = operation.reals(0).map(split);
    if (operation.name.endsWith("Struct")) return unzip(pairs);
    const { pointer, type } = operation.pointer(1);
    const second = pairs.map(([, leaf]) => leaf);
    expectLeaves(type.pointee, second);
    pointer.store(type.pointee, second, operation.invocation.mayWrite(type.storage));
    return pairs.map(([leaf]) => leaf);
  });
}

export const GLSL_COMMON: Handlers = {
  Round: onReals((x) => x.round()),
  RoundEven: onReals((x) => x.round()),
  Trunc: onReals((x) => x.trunc()),
  Floor: onReals((x) => x.floor()),
  Ceil: onReals((x) => x.ceil()),
  Fract: onReals((x) => x.sub(x.floor())),
  FAbs: onReals((x) => x.abs()),
  SAbs: onSigned((x) => x.abs()),
  FSign: onReals((x) => select(x.gt(0), realLike(x, 1), select(x.lt(0), realLike(x, -1), realLike(x, 0)))),
  SSign: onSigned((x) => x.max(-1).min(1)),
  Radians: onReals((x) => x.mul(Math.PI / 180)),
  Degrees: onReals((x) => x.mul(180 / Math.PI)),
  Sqrt: onReals((x) => x.sqrt()),
  InverseSqrt: onReals((x) => realLike(x, 1).div(x.sqrt())),

  Sin: inSingle(math.sin),
  Cos: inSingle(math.cos),
  Tan: inSingle(math.tan),
  Asin: inSingle(math.asin),
  Acos: inSingle(math.acos),
  Atan: inSingle(math.atan),
  Sinh: inSingle(math.sinh),
  Cosh: inSingle(math.cosh),
  Tanh: inSingle(math.tanh),
  Asinh: inSingle(math.asinh),
  Acosh: inSingle(math.acosh),
  Atanh: inSingle(math.atanh),
  Exp: inSingle(math.exp),
  Log: inSingle(math.log),
  Exp2: inSingle(math.exp2),
  Log2: inSingle(math.log2),
  Atan2: onReals((y, x) => math.atan2(toSingle(y), toSingle(x))),
  Pow: onReals((x, y) => math.pow(toSingle(x), toSingle(y))),

  FMin: onReals((a, b) => a.min(b)),
  FMax: onReals((a, b) => a.max(b)),
  NMin: onReals(numberMin),
  NMax: onReals(numberMax),
  UMin: onUnsigned((a, b) => a.minUnsigned(b)),
  UMax: onUnsigned((a, b) => a.maxUnsigned(b)),
  SMin: onSigned((a, b) => a.min(b)),
  SMax: onSigned((a, b) => a.max(b)),
  // NaN is clamped to `low`, as on most GPUs.
  FClamp: onReals((x, low, high) => low.max(x).min(high)),
  NClamp: onReals((x, low, high) => numberMin(numberMax(x, low), high)),
  UClamp: onUnsigned((x, low, high) => x.maxUnsigned(low).minUnsigned(high)),
  SClamp: onSigned((x, low, high) => x.max(low).min(high)),

  FMix: onReals((x, y, a) => x.mul(realLike(a, 1).sub(a)).add(y.mul(a))),
  Step: onReals((edge, x) => select(x.lt(edge), realLike(x, 0), realLike(x, 1))),
  SmoothStep: onReals((low, high, x) => {
    const t = realLike(x, 0)
      .max(x.sub(low).div(high.sub(low)))
      .min(1);
    return t.mul(t).mul(realLike(t, 3).sub(t.add(t)));
  }),
  Fma: onReals((a, b, c) => a.mul(b).add(c)),

  Modf: splitting(modf),
  ModfStruct: splitting(modf),
  Frexp: splitting(frexp),
  FrexpStruct: splitting(frexp),
  Ldexp: computing((operation) => zip(operation.reals(0), operation.words(1, operation.value(1).length), ldexp)),
};
