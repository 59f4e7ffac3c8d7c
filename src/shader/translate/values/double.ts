import { type Bool, doubles, type Float, type Int, int, type Double as Words } from "../../../jit/build/mod.ts";
import { Compound } from "./compound.ts";
import type { Real } from "./numbers.ts";

type DoubleLike = Double | number;

export function double(x: DoubleLike): Double {
  if (typeof x !== "number") return x;
  const [low, high] = new Int32Array(Float64Array.of(x).buffer);
  return new Double([int(low), int(high)]);
}

const either = (condition: Bool, { words: a }: Double, { words: b }: Double) =>
  new Double([condition.select(a[0], b[0]), condition.select(a[1], b[1])]);

/** A 64-bit float in each lane, with the methods and the edge cases of `Float`. */
export class Double extends Compound implements Real {
  declare readonly type: "float";
  readonly #words: Words;

  constructor(words: Words) {
    super();
    this.#words = words;
  }

  static fromFloat(value: Float): Double {
    return new Double(doubles.fromFloat(value));
  }

  get words(): Words {
    return this.#words;
  }
  withWords([low, high]: readonly Int[]): Double {
    return new Double([low, high]);
  }
  override resembles(): boolean {
    return true;
  }

  add(b: DoubleLike): Double {
    return new Double(doubles.add(this.words, double(b).words));
  }
  sub(b: DoubleLike): Double {
    return new Double(doubles.sub(this.words, double(b).words));
  }
  mul(b: DoubleLike): Double {
    return new Double(doubles.mul(this.words, double(b).words));
  }
  div(b: DoubleLike): Double {
    return new Double(doubles.div(this.words, double(b).words));
  }
  min(b: DoubleLike): Double {
    return either(this.gt(b), double(b), this);
  }
  max(b: DoubleLike): Double {
    return either(this.lt(b), double(b), this);
  }
  neg(): Double {
    return new Double([this.words[0], this.words[1].xor(1 << 31)]);
  }
  abs(): Double {
    return new Double([this.words[0], this.words[1].and(0x7fffffff)]);
  }
  sqrt(): Double {
    return new Double(doubles.sqrt(this.words));
  }
  floor(): Double {
    return new Double(doubles.floor(this.words));
  }
  ceil(): Double {
    return new Double(doubles.ceil(this.words));
  }
  trunc(): Double {
    return new Double(doubles.trunc(this.words));
  }
  round(): Double {
    return new Double(doubles.round(this.words));
  }

  eq(b: DoubleLike): Bool {
    return doubles.eq(this.words, double(b).words);
  }
  ne(b: DoubleLike): Bool {
    return this.eq(b).not();
  }
  lt(b: DoubleLike): Bool {
    return doubles.lt(this.words, double(b).words);
  }
  le(b: DoubleLike): Bool {
    return doubles.le(this.words, double(b).words);
  }
  gt(b: DoubleLike): Bool {
    return double(b).lt(this);
  }
  ge(b: DoubleLike): Bool {
    return double(b).le(this);
  }

  toFloat(): Float {
    return doubles.toFloat(this.words);
  }
  canonical(): Double {
    return either(this.ne(this), new Double([int(0), int(0x7ff80000)]), this);
  }
}
