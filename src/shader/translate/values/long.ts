import { type Bool, forRange, type Int, type IntLike, int, variable } from "../../../jit/build/mod.ts";
import { Compound } from "./compound.ts";
import type { Integer } from "./numbers.ts";

type LongLike = Long | number;

/** A number must fit in a signed word. */
export function long(x: LongLike | bigint): Long {
  if (typeof x === "bigint") return new Long(int(Number(BigInt.asIntN(32, x))), int(Number(x >> 32n)));
  return typeof x === "number" ? new Long(int(x), int(x >> 31)) : x;
}

const either = (condition: Bool, a: Long, b: Long) =>
  new Long(condition.select(a.low, b.low), condition.select(a.high, b.high));

/** A 64-bit integer in each lane, with the methods and the edge cases of `Int`. */
export class Long extends Compound implements Integer {
  declare readonly type: "int";
  readonly low: Int;
  readonly high: Int;

  constructor(low: Int, high: Int) {
    super();
    this.low = low;
    this.high = high;
  }

  get words(): readonly Int[] {
    return [this.low, this.high];
  }
  withWords([low, high]: readonly Int[]): Long {
    return new Long(low, high);
  }
  override resembles(): boolean {
    return true;
  }

  // A mask is -1, so subtracting it carries and adding it borrows.
  add(other: LongLike): Long {
    const { low, high } = long(other);
    const sum = this.low.add(low);
    return new Long(sum, this.high.add(high).sub(sum.ltUnsigned(low).mask));
  }
  sub(other: LongLike): Long {
    const { low, high } = long(other);
    return new Long(this.low.sub(low), this.high.sub(high).add(this.low.ltUnsigned(low).mask));
  }
  mul(other: LongLike): Long {
    const { low, high } = long(other);
    return new Long(this.low.mul(low), this.low.mulHighUnsigned(low).add(this.low.mul(high)).add(this.high.mul(low)));
  }
  mulHighUnsigned(b: Long): Long {
    const widen = (word: Int) => new Long(word, int(0));
    const product = (x: Int, y: Int) => widen(x).mul(widen(y));
    const first = product(this.high, b.low).add(widen(product(this.low, b.low).high));
    const second = product(this.low, b.high).add(widen(first.low));
    return product(this.high, b.high).add(widen(first.high)).add(widen(second.high));
  }
  mulHigh(b: Long): Long {
    return this.mulHighUnsigned(b).sub(this.sar(63).and(b)).sub(b.sar(63).and(this));
  }

  /** Long division: the dividend shifts out into the remainder as the quotient shifts in. */
  divUnsigned(b: Long): Long {
    const divisor = either(b.eq(0), long(1), b);
    const state = [...this.words, int(0), int(0)].map(variable);
    forRange(0, 64, 1, () => {
      const [low, high, restLow, restHigh] = state.map((word) => word.get());
      const rest = new Long(restLow.shl(1).or(high.shr(31)), new Long(restLow, restHigh).shl(1).high);
      const fits = restHigh.lt(0).or(rest.ltUnsigned(divisor).not());
      const shifted = new Long(low, high).shl(1);
      const next = [shifted.low.sub(fits.mask), shifted.high, ...either(fits, rest.sub(divisor), rest).words];
      for (const [i, word] of state.entries()) word.set(next[i]);
    });
    return new Long(state[0].get(), state[1].get());
  }
  div(b: Long): Long {
    const quotient = this.abs().divUnsigned(b.abs());
    return either(this.xor(b).lt(0), quotient.neg(), quotient);
  }
  rem(b: Long): Long {
    return this.sub(this.div(b).mul(b));
  }
  remUnsigned(b: Long): Long {
    return this.sub(this.divUnsigned(b).mul(b));
  }

  neg(): Long {
    return long(0).sub(this);
  }
  abs(): Long {
    return either(this.high.lt(0), this.neg(), this);
  }
  min(b: LongLike): Long {
    return either(this.lt(b), this, long(b));
  }
  max(b: LongLike): Long {
    return either(this.lt(b), long(b), this);
  }
  minUnsigned(b: Long): Long {
    return either(this.ltUnsigned(b), this, b);
  }
  maxUnsigned(b: Long): Long {
    return either(this.ltUnsigned(b), b, this);
  }

  and(b: LongLike): Long {
    return new Long(this.low.and(long(b).low), this.high.and(long(b).high));
  }
  or(b: LongLike): Long {
    return new Long(this.low.or(long(b).low), this.high.or(long(b).high));
  }
  xor(b: LongLike): Long {
    return new Long(this.low.xor(long(b).low), this.high.xor(long(b).high));
  }
  not(): Long {
    return this.xor(-1);
  }

  // The bits that cross between the words move by 32 - count in two steps, since one step of 32 would be none.
  shl(count: IntLike): Long {
    const low = this.low.shl(count);
    const high = this.high.shl(count).or(this.low.shr(1).shr(int(count).not()));
    return either(int(count).and(32).eq(0), new Long(low, high), new Long(int(0), low));
  }
  shr(count: IntLike): Long {
    return this.#shiftRight(int(count), this.high.shr(count), int(0));
  }
  sar(count: IntLike): Long {
    return this.#shiftRight(int(count), this.high.sar(count), this.high.sar(31));
  }
  #shiftRight(count: Int, high: Int, fill: Int): Long {
    const low = this.low.shr(count).or(this.high.shl(1).shl(count.not()));
    return either(count.and(32).eq(0), new Long(low, high), new Long(high, fill));
  }

  countOnes(): Int {
    return this.low.countOnes().add(this.high.countOnes());
  }
  leadingZeros(): Int {
    return this.high.eq(0).select(this.low.leadingZeros().add(32), this.high.leadingZeros());
  }
  trailingZeros(): Int {
    return this.low.eq(0).select(this.high.trailingZeros().add(32), this.low.trailingZeros());
  }

  eq(b: LongLike): Bool {
    return this.low.eq(long(b).low).and(this.high.eq(long(b).high));
  }
  lt(other: LongLike): Bool {
    const { low, high } = long(other);
    return this.high.eq(high).select(this.low.ltUnsigned(low), this.high.lt(high));
  }
  ltUnsigned({ low, high }: Long): Bool {
    return this.high.eq(high).select(this.low.ltUnsigned(low), this.high.ltUnsigned(high));
  }
}
