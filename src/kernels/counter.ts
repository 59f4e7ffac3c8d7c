import { atomic, atomicOnce, type Field, type Int, when } from "../jit/build/mod.ts";

function add(how: typeof atomicOnce, counter: Field<Int>, amount: Int): void {
  const before = how("add", counter.address(0), amount);
  when(before.add(amount).ltUnsigned(before), () => how("add", counter.address(1), 1));
}

/** Adds a uniform amount to a counter of two words that other threads add to as well. */
export const count = (counter: Field<Int>, amount: Int): void => add(atomicOnce, counter, amount);

/** Adds each lane's amount. */
export const countLanes = (counter: Field<Int>, amounts: Int): void => add(atomic, counter, amounts);
