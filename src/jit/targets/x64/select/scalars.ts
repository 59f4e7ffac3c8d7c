import type { PureOp } from "../../../ir/operations.ts";
import type { ScalarOp } from "../../../passes/forms.ts";
import { CONDITION, type Form, GENERAL, MOVE_IF, negated, SET_IF } from "../assembly/forms.ts";
import { type Code, type Details, type Flags, GENERAL_FILE, type Operand, type Register } from "../code.ts";

/** Sets the flags, at the place where it is called. */
export type Test = () => Flags;

const opposite =
  (test: Test): Test =>
  () => {
    const { condition, setter } = test();
    return { condition: negated(condition), setter };
  };

/**
 * Words in general registers, whose upper halves stay zero so that they can be addresses. A boolean is 0 or 1, but a
 * branch or a selection that follows soon repeats the comparison instead, and the boolean is then never made.
 */
export class Scalars {
  readonly #code: Code;
  readonly #tests = new Map<Register, Test>();

  constructor(code: Code) {
    this.#code = code;
  }

  constant(word: number): Register {
    return this.#code.constant(GENERAL_FILE, 4, [word]);
  }

  op(form: Form, inputs: readonly Operand[], details?: Details): Register {
    return this.#code.value(GENERAL_FILE, form.isWide ? 8 : 4, form, inputs, details);
  }

  /** For an instruction whose result takes the place of its operand. */
  change(form: Form, tied: Register, immediate = 0): Register {
    return this.op(form, [], { tied, immediate });
  }

  plus(base: Register, displacement: number): Register {
    return displacement === 0 ? base : this.op(GENERAL.lea, [{ kind: "memory", base, displacement }]);
  }

  comparison(condition: number, a: Register, b: Register): Test {
    const code = this.#code;
    return () => ({
      condition,
      setter:
        b.word === undefined
          ? code.emit(GENERAL.cmp, [a, b])
          : code.emit(GENERAL.cmpImmediate, [a], { immediate: b.word }),
    });
  }

  boolean(test: Test): Register {
    const { condition, setter } = test();
    const result = this.op(GENERAL.movzx8, [this.op(SET_IF[condition], [], { flags: setter })]);
    this.#tests.set(result, test);
    return result;
  }

  /** Sets the flags for whether a word is other than zero, or for whether it is zero. */
  flags(word: Register, holds = true): Flags {
    const test = this.#testOf(word);
    return (holds ? test : opposite(test))();
  }

  compute(op: PureOp, args: readonly Register[]): Register {
    if (!(op in this.#operations)) throw new Error(`${op} has no scalar form`);
    return this.#operations[op as InGeneralRegisters](args[0], args[1], args[2]);
  }

  #testOf(word: Register): Test {
    const known = this.#code.sourceOf(word) && this.#tests.get(word);
    return known ?? this.comparison(CONDITION.notEqual, word, this.constant(0));
  }

  #choose({ condition, setter }: Flags, then: Register, otherwise: Register): Register {
    return this.op(MOVE_IF[condition], [then], { tied: otherwise, flags: setter });
  }

  #arithmetic(form: Form, withImmediate?: Form) {
    return (a: Register, b: Register) =>
      withImmediate && b.word !== undefined ? this.change(withImmediate, a, b.word) : this.op(form, [b], { tied: a });
  }

  #shift(byRegister: Form, byImmediate: Form) {
    return (a: Register, count: Register) =>
      count.word === undefined ? this.op(byRegister, [a, count]) : this.change(byImmediate, a, count.word & 31);
  }

  #pick(condition: number) {
    return (a: Register, b: Register) => this.#choose(this.comparison(condition, a, b)(), a, b);
  }

  #compare(condition: number, mirrored: number) {
    return (a: Register, b: Register) =>
      this.boolean(a.word === undefined ? this.comparison(condition, a, b) : this.comparison(mirrored, b, a));
  }

  readonly #operations: Record<InGeneralRegisters, (a: Register, b: Register, c: Register) => Register> = {
    add: (a, b) => (b.word === undefined ? this.op(GENERAL.add, [b], { tied: a }) : this.plus(a, b.word)),
    sub: (a, b) => (b.word === undefined ? this.op(GENERAL.sub, [b], { tied: a }) : this.plus(a, -b.word | 0)),
    mul: (a, b) =>
      b.word === undefined
        ? this.op(GENERAL.imul, [b], { tied: a })
        : this.op(GENERAL.imulImmediate, [a], { immediate: b.word }),
    and: this.#arithmetic(GENERAL.and, GENERAL.andImmediate),
    or: this.#arithmetic(GENERAL.or, GENERAL.orImmediate),
    xor: this.#arithmetic(GENERAL.xor, GENERAL.xorImmediate),
    andNot: (a, b) => this.op(GENERAL.andn, [b, a]),
    shl: this.#shift(GENERAL.shlx, GENERAL.shl),
    shr: this.#shift(GENERAL.shrx, GENERAL.shr),
    sar: this.#shift(GENERAL.sarx, GENERAL.sar),
    min: this.#pick(CONDITION.less),
    max: this.#pick(CONDITION.greater),
    minUnsigned: this.#pick(CONDITION.below),
    maxUnsigned: this.#pick(CONDITION.above),
    countOnes: (a) => this.op(GENERAL.popcnt, [a]),
    leadingZeros: (a) => this.op(GENERAL.lzcnt, [a]),
    trailingZeros: (a) => this.op(GENERAL.tzcnt, [a]),
    eq: this.#compare(CONDITION.equal, CONDITION.equal),
    lt: this.#compare(CONDITION.less, CONDITION.greater),
    ltUnsigned: this.#compare(CONDITION.below, CONDITION.above),
    both: this.#arithmetic(GENERAL.and),
    either: this.#arithmetic(GENERAL.or),
    differ: this.#arithmetic(GENERAL.xor),
    without: (a, b) => this.op(GENERAL.andn, [b, a]),
    not: (a) => this.boolean(opposite(this.#testOf(a))),
    maskOf: (a) => this.change(GENERAL.neg, a),
    select: (condition, a, b) => this.#choose(this.flags(condition), a, b),
  };
}

/** Division is left to the vector unit, where no operand can make it trap. */
type InGeneralRegisters = Exclude<ScalarOp, "div" | "divUnsigned">;
