import { mayBeComputed } from "../passes/canonicalize.ts";
import { call } from "./control.ts";
import { defineKernel } from "./define-kernel.ts";
import { laneCount } from "./lanes.ts";
import { instruction } from "./trace.ts";
import { Int, intOp } from "./values.ts";

/** Takes a word for each lane in `inputs`, and one uniform word. */
export type Subroutine = (inputs: readonly Int[], uniform: Int) => Int[];

// Words go there and back through numbered places that no mask guards.
const handOver = (words: readonly Int[]) =>
  words.forEach(({ node }, i) => instruction("handOver", [node], i, "effect"));
const takeOver = (length: number) =>
  Array.from({ length }, (_, i) => new Int(instruction("takeOver", [], i, "pinned")));

/**
 * Writes code once, for the kernel that is being defined to call from many places. It runs in all lanes, active or
 * not, so it must have no effects and be safe for any input.
 */
export function subroutine(inputCount: number, write: Subroutine): Subroutine {
  const kernel = defineKernel(laneCount(), (uniform) => handOver(write(takeOver(inputCount), uniform)));
  const results = kernel.root.body.instructions.flatMap((item) =>
    item.kind === "value" && item.op === "handOver" ? item.args : [],
  );
  return (inputs, uniform) => {
    handOver(inputs);
    call(kernel, uniform);
    return takeOver(results.length).map((word, i) => (mayBeComputed(results[i]) ? intOp("computed", word) : word));
  };
}
