import { type Float, float, type Int } from "../../jit/build/mod.ts";
import { negateIfOdd, polynomial } from "./basics.ts";

/** sin(πr) / r in r², for |r| ≤ ½: relative error 1.1e-6. Rounded so that the sine reaches 1 and never passes it. */
const SINE = [3.1415892, -5.167329, 2.5431278, -0.55695903];
/** cos(πr) in r², for |r| ≤ ½: absolute error 6e-8. */
const COSINE = [1, -4.934795, 4.058431, -1.3319318, 0.21969958];

/** x = π (whole + rest). However large x is, |rest| ≤ ½, so results stay in range. */
function halfTurns(x: Float): { whole: Int; rest: Float } {
  const turns = x.mul(1 / Math.PI);
  const whole = turns.round();
  return { whole: whole.roundToLowBits(), rest: turns.sub(whole) };
}

const sinPi = (r: Float) => r.mul(polynomial(r.mul(r), SINE));

export function sin(x: Float): Float {
  const { whole, rest } = halfTurns(x);
  return negateIfOdd(whole, sinPi(rest));
}

export function cos(x: Float): Float {
  const { whole, rest } = halfTurns(x);
  return negateIfOdd(whole, polynomial(rest.mul(rest), COSINE));
}

export function tan(x: Float): Float {
  const { rest } = halfTurns(x);
  // As a sine, the divisor keeps its sign and its relative precision near the pole; the bound keeps it from zero.
  const toPole = float(0.5).sub(rest.abs()).max(1e-8);
  return sinPi(rest).div(sinPi(toPole));
}
