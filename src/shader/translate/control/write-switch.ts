import { when } from "../../../jit/build/mod.ts";
import type { ScalarType } from "../../shader.ts";
import { signExtend } from "../values/leaves.ts";
import { Long, long } from "../values/long.ts";
import type { Integer } from "../values/numbers.ts";

/** A longer list of cases is halved, and each half is entered only by selectors within its literals' range. */
const MAX_CASES_IN_A_ROW = 8;

type Case = readonly [label: number, literals: readonly bigint[]];

/**
 * Writes the tests of a `switch`, in the order of its cases. `follow` writes a case, and ends in an exit. If the selector
 * is a constant that matches a case, nothing is written, and the result is that case's label.
 */
export function writeSwitch(
  selector: Integer,
  { bits }: ScalarType,
  cases: ReadonlyMap<number, readonly bigint[]>,
  follow: (label: number) => void,
): number | undefined {
  const signed = signExtend(selector, bits);
  const like = (literal: bigint) => (signed instanceof Long ? long(literal) : Number(BigInt.asIntN(32, literal)));
  const matches = (literals: readonly bigint[]) => literals.map((x) => signed.eq(like(x))).reduce((a, b) => a.or(b));

  function write(list: readonly Case[]): void {
    if (list.length <= MAX_CASES_IN_A_ROW) {
      for (const [label, literals] of list) when(matches(literals), () => follow(label));
      return;
    }
    const middle = list.length >> 1;
    for (const half of [list.slice(0, middle), list.slice(middle)]) {
      const literals = half.flatMap(([, each]) => each).sort((a, b) => Number(a - b));
      const [least, greatest] = [literals[0], literals[literals.length - 1]];
      when(signed.max(like(least)).min(like(greatest)).eq(signed), () => write(half));
    }
  }

  const all = [...cases].map(([label, literals]): Case => [label, literals.map((x) => BigInt.asIntN(bits, x))]);
  const isKnown = signed.eq(0).constant !== undefined;
  const certain = isKnown ? all.find(([, literals]) => matches(literals).constant) : undefined;
  if (!certain) write(all);
  return certain?.[0];
}
