import { atomic, atomicOnce, type Bool, type Field, type Float, type Int, load, when } from "../jit/build/mod.ts";

function add(how: typeof atomicOnce, counter: Field<Int>, amount: Int, number = 0): void {
  const before = how("add", counter.address(2 * number), amount);
  when(before.add(amount).ltUnsigned(before), () => how("add", counter.address(2 * number + 1), 1));
}

/** Adds a uniform amount to a counter of two words that other threads add to as well. */
export const count = (counter: Field<Int>, amount: Int): void => add(atomicOnce, counter, amount);

/** Adds each lane's amount, to one of the field's counters. */
export const countLanes = (counter: Field<Int>, amounts: Int, number = 0): void =>
  add(atomic, counter, amounts, number);

/** A word that orders, unsigned, as the float does. */
export const orderKey = ({ bits }: Float): Int => bits.xor(bits.sar(31).or(1 << 31));

/** Widens the range at an address, as `abi/census.ts` describes it, to the keys of the lanes in which something happens. */
export function widenRange(address: Int, key: Int, happens: Bool): void {
  [key, key.not()].forEach((word, i) =>
    when(happens.and(word.gtUnsigned(load.word(address, 4 * i))), () =>
      atomic("maxUnsigned", address.add(4 * i), word),
    ),
  );
}
