import { Bool, bool, Float, Int, int, variable } from "../../jit/build/mod.ts";
import { Cell } from "../../shader/translate/values/cell.ts";
import { Double } from "../../shader/translate/values/double.ts";
import { isReal, type Leaf, withWords, wordsOf } from "../../shader/translate/values/leaves.ts";
import { Long } from "../../shader/translate/values/long.ts";
import type { Real } from "../../shader/translate/values/numbers.ts";
import { cause } from "./causes.ts";

const INFINITY_BITS = 0x7f800000;
/** A longer list is combined at once, so that a long expression does not keep all its operands alive. */
const MOST_DEFERRED = 8;

/** A word that is at least `INFINITY_BITS` if the number is not finite. */
const magnitude = (x: Real): Int =>
  x instanceof Double ? x.words[1].and(0x7fffffff).sub(0x7ff00000 - INFINITY_BITS) : (x as Float).abs().bits;

export const allFinite = (numbers: readonly Real[]): Bool =>
  numbers.length === 0
    ? bool(true)
    : numbers
        .map(magnitude)
        .reduce((a, b) => a.max(b))
        .lt(INFINITY_BITS);

export const strongest = (taints: readonly Int[]): Int =>
  taints.filter((taint) => taint.constant !== 0).reduce((a, b, i) => (i === 0 ? b : a.maxUnsigned(b)), int(0));

/** The taint of a number that is not finite, though all that it was made from is. */
export function arising(result: Real, inputs: readonly Real[], site: number): Int {
  const isNew = allFinite(inputs).and(allFinite([result]).not());
  return isNew.select(result.ne(result).select(cause("notFinite", site, 1), cause("notFinite", site)), int(0));
}

/**
 * A taint that is yet to be worked out. Sums and products never turn a NaN or an infinity into a finite number, so one
 * test at the end of an expression does for all of them.
 */
interface Shadow {
  readonly taints: readonly Int[];
  readonly untested?: { readonly site: number; readonly inputs: readonly Real[] };
}

function distinct<T extends Leaf>(leaves: readonly T[]): T[] {
  const keyOf = (leaf: Leaf) => (leaf instanceof Float || leaf instanceof Int ? leaf.node : leaf);
  return [...new Map(leaves.map((leaf) => [keyOf(leaf), leaf])).values()];
}

/** Another object for the same lanes, since one leaf may stand for a constant or for an operand too. */
function copyOf(leaf: Leaf): Leaf {
  if (leaf instanceof Float) return new Float(leaf.node);
  if (leaf instanceof Int) return new Int(leaf.node);
  if (leaf instanceof Bool) return new Bool(leaf.node);
  // An address that an access chain has made is new already, and knows more than its words.
  const isNumber = leaf instanceof Double || leaf.constructor === Long;
  return isNumber ? withWords(leaf, wordsOf(leaf)) : leaf;
}

/** The taints of a shader's values. They go by the leaves, so an instruction that only moves those needs no code. */
export class Shadows {
  readonly #shadows = new WeakMap<Leaf, Shadow>();

  taintOf(leaf: Leaf): Int {
    const { taints = [], untested } = this.#shadows.get(leaf) ?? {};
    return strongest(untested && isReal(leaf) ? [...taints, arising(leaf, untested.inputs, untested.site)] : taints);
  }

  taintsOf(leaves: readonly Leaf[]): Int[] {
    return distinct(leaves.map((leaf) => this.taintOf(leaf)));
  }

  /** Gives the leaf to use in its place. */
  tainted(leaf: Leaf, taints: readonly Int[]): Leaf {
    return this.#mark(leaf, { taints: distinct(taints).filter((taint) => taint.constant !== 0) });
  }

  /** For the result of an operation that is not finite whenever an operand is not. */
  deferred(leaf: Leaf, operands: readonly Leaf[], site: number): Leaf {
    const shadows = operands.map((operand) => this.#shadows.get(operand));
    const inputs = distinct(operands.filter(isReal).flatMap((x) => this.#shadows.get(x)?.untested?.inputs ?? x));
    const taints = distinct(shadows.flatMap((shadow) => shadow?.taints ?? []));
    const marked = this.#mark(leaf, { taints, untested: { site, inputs } });
    return Math.max(taints.length, inputs.length) > MOST_DEFERRED ? this.tainted(leaf, [this.taintOf(marked)]) : marked;
  }

  #mark(leaf: Leaf, shadow: Shadow): Leaf {
    const copy = copyOf(leaf);
    this.#shadows.set(copy, shadow);
    return copy;
  }
}

/** Takes a value's taint along to another block, or out of a call. */
export class ShadowedCell extends Cell {
  readonly #shadows: Shadows;
  readonly #taint = variable(int(0));

  constructor(initial: Leaf, shadows: Shadows) {
    super(initial);
    this.#shadows = shadows;
  }

  override get(): Leaf {
    return this.#shadows.tainted(super.get(), [this.#taint.get()]);
  }

  override set(leaf: Leaf): void {
    super.set(leaf);
    this.#taint.set(this.#shadows.taintOf(leaf));
  }
}
