// Where each lane loads several neighbouring words, as of a vector in a buffer, one load for each lane and a
// transposition take half the instructions of a gather for each word.

import { QUAD } from "../ir/constants.ts";
import { type Region, type Value, variesByQuad, variesInQuad } from "../ir/nodes.ts";
import { shuffleImmediate } from "../ir/shuffle.ts";
import type { Registers } from "./registers.ts";

/** Loads from one address, of the word at each offset in turn. */
export type Run = readonly Value[];

const isGather = (value: Value, quads: number) =>
  value.op === "load32" && variesInQuad(value) && (quads === 1 || variesByQuad(value));

/** The run of each load of a region that is in one. Nothing that could change memory lies within a run. */
export function findRuns({ instructions }: Region, quads: number): Map<Value, Run> {
  const runs = new Map<Value, Run>();
  const open = new Map<Value, Value[]>();
  for (const item of instructions) {
    if (item.kind !== "value" || item.mobility === "effect") open.clear();
    else if (isGather(item, quads)) {
      const run = open.get(item.args[0]) ?? [];
      if (run.length < QUAD && item.immediate === run[0]?.immediate + 4 * run.length) {
        run.push(item);
        runs.set(run[0], run).set(item, run);
      } else open.set(item.args[0], [item]);
    }
  }
  return runs;
}

/** Writes all loads of a run, at the place of the first. */
export function splitRun<R, Target>(registers: Registers<R, Target>, run: Run): void {
  const { machine, parts, quadsPerPart: quads } = registers;
  const [{ args, immediate: offset }] = run;
  const shuffle = (a: R, b: R, lanes: readonly number[]) =>
    machine.compute("shuffle", [a, b], { quads, isBool: false }, shuffleImmediate(lanes));
  const wordsByPart = parts.map((part) => {
    if (run.length === 2) {
      const places = { address: registers.vector(args[0], part), offset, quads };
      const [low, high] = [machine.gather("loadPairsLow", places), machine.gather("loadPairsHigh", places)];
      return [shuffle(low, high, [0, 2, 4, 6]), shuffle(low, high, [1, 3, 5, 7])];
    }
    const [a, b, c, d] = [0, 1, 2, 3].map((lane) =>
      machine.loadQuads(
        registers.quadsIn(part).map((quad) => ({ address: registers.extract(args[0], quad, lane), offset })),
      ),
    );
    const halves = [0, 2]
      .map((i) => [i, i + 4, i + 1, i + 5])
      .map((lanes) => [shuffle(a, b, lanes), shuffle(c, d, lanes)]);
    return run.map((_, word) => {
      const [first, second] = halves[word >> 1];
      return shuffle(first, second, word % 2 === 0 ? [0, 1, 4, 5] : [2, 3, 6, 7]);
    });
  });
  run.forEach((load, word) => {
    registers.vectors.set(
      load,
      wordsByPart.map((words) => words[word]),
    );
    registers.convert(load);
  });
}
