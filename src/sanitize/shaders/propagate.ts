// How taints go from the operands of an instruction to its result.
import { Bool, bool, type Int, int } from "../../jit/build/mod.ts";
import { isIntegral, isReal, type Leaf, lowWord, pick } from "../../shader/translate/values/leaves.ts";
import { cause, FIRST_LASTING, INDEX_BIAS } from "./causes.ts";
import { allFinite, arising, type Shadows, strongest } from "./shadows.ts";

const oneOf = (names: string) => new Set(names.split(" "));

/** Their results are made of their operands' leaves. */
const MOVES = /^(Copy(Object|Logical)|ExpectKHR|Composite.*|VectorShuffle|Transpose)$/;
/** Each component of the result depends on every component of the operands. */
const MIXING =
  /Matrix(Times(Vector|Matrix)|Inverse)|^(VectorTimesMatrix|OuterProduct|Cross|Normalize|Reflect|Refract|FaceForward|Image.*)$/;
/** What is not finite stays so. */
const PRESERVING = oneOf(
  "FAdd FSub FMul FNegate FAbs Fma FMix Dot Cross Length Distance Reflect Radians Degrees Floor Ceil Trunc Round RoundEven Fract " +
    "VectorTimesScalar MatrixTimesScalar VectorTimesMatrix MatrixTimesVector MatrixTimesMatrix OuterProduct Determinant",
);
/** What is finite stays so. */
const BOUNDED =
  /^(F(Min|Max|Clamp|Sign)|Step|Sin|Cos|Atan2?|Tanh|DPd.*|Fwidth.*|Interpolate.*|Image.*|Bitcast|Unpack.*|Group.*)$/;
/** They are made for NaNs, and so put an end to them. */
const AWARE = oneOf("IsNan IsInf NMin NMax NClamp");
/** Their results come from other lanes, whose own uses of a taint are reported. */
const ACROSS_LANES = /^(Group|Subgroup).*(Broadcast|Shuffle|Swap|Rotate|Invocation)/;

export interface Step {
  /** Of the instruction, or of the function of GLSL.std.450. */
  readonly name: string;
  readonly site: number;
  readonly operands: readonly (readonly Leaf[])[];
  /** Taints that the whole result gets. */
  readonly added: readonly Int[];
}

export const indexTaint = (index: Int, length: number, site: number): Int =>
  index.geUnsigned(length).select(cause("index", site, index.add(INDEX_BIAS)), int(0));

/** Where Rastrum gives a number for what has none. */
function domainTaint({ name, site }: Step, [a, b]: readonly Leaf[]): Int {
  let isOutside = bool(false);
  if (name === "Pow" && isReal(a)) isOutside = a.lt(0);
  else if (/^(Asin|Acos)$/.test(name) && isReal(a)) isOutside = a.abs().gt(1);
  else if (/^[SU](Div|Mod|Rem)$/.test(name) && isIntegral(b)) isOutside = b.eq(0);
  return isOutside.select(cause("domain", site), int(0));
}

/** An infinity is harmless once it has been compared, or has given a finite number. A NaN is not. */
function settled({ name }: Step, result: Leaf, operands: readonly Leaf[], taints: readonly Int[]): Int {
  const taint = strongest(taints);
  const reals = operands.filter(isReal);
  if (taint.constant === 0 || reals.length === 0 || !(isReal(result) || result instanceof Bool)) return taint;
  let lasts = isReal(result) ? allFinite([result]).not() : bool(false);
  if (!AWARE.has(name)) {
    let hasNan = reals.map((x) => x.ne(x)).reduce((a, b) => a.or(b));
    // `x != x` is a test for NaN.
    if (/Equal$/.test(name) && !/Than/.test(name)) hasNan = hasNan.and(taints[0].ne(taints[1]));
    lasts = lasts.or(hasNan);
  }
  return taint.and(lasts.or(taint.geUnsigned(FIRST_LASTING)).mask);
}

/** The operands that choose between others, or that make another irrelevant. Undefined for all other instructions. */
function chosenTaint(shadows: Shadows, { name, site, operands }: Step, i: number): Int[] | undefined {
  const [a, b, c] = operands.map((operand) => operand[i] ?? operand[0]);
  const taintOf = (leaf: Leaf) => shadows.taintOf(leaf);
  if (name === "Select" && a instanceof Bool) return [taintOf(a), a.select(taintOf(b), taintOf(c))];
  if (/^Logical(And|Or)$/.test(name) && a instanceof Bool && b instanceof Bool) {
    const decides = (x: Bool) => (name === "LogicalOr" ? x : x.not()).and(taintOf(x).eq(0));
    return [strongest([taintOf(a), taintOf(b)]).andNot(decides(a).or(decides(b)).mask)];
  }
  const index = name === "VectorExtractDynamic" ? b : name === "VectorInsertDynamic" ? c : undefined;
  if (!index || !isIntegral(index)) return undefined;
  const [vector, word] = [operands[0], lowWord(index)];
  const own =
    index === b
      ? pick(word.minUnsigned(vector.length - 1), vector.map(taintOf))
      : word.eq(i).select(taintOf(b), taintOf(a));
  return [own, taintOf(index), indexTaint(word, vector.length, site)];
}

/** Gives the leaves of a result their taints. */
export function propagate(shadows: Shadows, step: Step, result: readonly Leaf[]): readonly Leaf[] {
  const { name, site, added } = step;
  if (MOVES.test(name) || ACROSS_LANES.test(name)) return result;
  const isMixing = MIXING.test(name);
  return result.map((leaf, i) => {
    const chosen = chosenTaint(shadows, step, i);
    if (chosen) return shadows.tainted(leaf, chosen);
    const operands = step.operands.flatMap((each) => (each.length === result.length && !isMixing ? each[i] : each));
    if (PRESERVING.has(name)) return shadows.deferred(leaf, operands, site);
    const reals = operands.filter(isReal);
    const inherited = operands.map((operand) => shadows.taintOf(operand));
    // A look-up at an infinite coordinate gives a finite texel, but not the same one everywhere.
    const taints =
      reals.length === 0 || name.startsWith("Image") ? inherited : [settled(step, leaf, operands, inherited)];
    const mayArise = isReal(leaf) && reals.length > 0 && !BOUNDED.test(name) && !AWARE.has(name);
    const own = mayArise ? arising(leaf, reals, site) : int(0);
    return shadows.tainted(leaf, [...taints, ...added, own, domainTaint(step, operands)]);
  });
}
