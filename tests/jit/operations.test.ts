import assert from "node:assert/strict";
import { test } from "node:test";
import { Int, int } from "../../src/jit/build/mod.ts";
import { compute } from "../../src/jit/build/trace.ts";
import { Bool } from "../../src/jit/build/values.ts";
import { bitsToFloat, OPERATIONS } from "../../src/jit/ir/operations.ts";
import { dice, times } from "../support/dice.ts";
import { EDGE_WORDS, randomWord } from "../support/random-kernel.ts";
import { mapLanes, RIGS } from "../support/run-kernel.ts";

const roll = dice(1);
const pairs = EDGE_WORDS.flatMap((a) =>
  EDGE_WORDS.map((b) => [a, b, randomWord(roll), roll.pick([b, randomWord(roll)])]),
);
const ROWS = [...pairs, ...times(400, () => times(4, () => randomWord(roll)))];

const givesDouble = (op) => /^(d(add|sub|mul|div|sqrt|floor|ceil|trunc|nearest)|floatToDouble)$/.test(op);
const isDoubleNaN = ([low, high]) => Number.isNaN(new Float64Array(Int32Array.of(low, high).buffer)[0]);

/** What the builder sees to. */
const isAllowed = (op, [a, b]) => !op.startsWith("div") || (b !== 0 && (a !== 1 << 31 || b !== -1));

for (const [name, rig] of RIGS) {
  test(`every operation has its declared meaning on edge values, on ${name}`, () => {
    for (const [op, { lane, takes, gives, makesNaN }] of Object.entries(OPERATIONS)) {
      if (!lane || op === "canonical") continue;
      const immediates = givesDouble(op) ? [0, 1] : [0];
      const allowed = ROWS.filter((row) => isAllowed(op, row));
      const rows = allowed.slice(0, allowed.length & -16);
      const write = (...words) => {
        const args = takes.map((type, i) =>
          type === "bool" ? words[i].lt(0) : op === "shr16" && i ? int(5) : words[i],
        );
        const nodes = immediates.map((word) =>
          compute(
            op,
            args.map(({ node }) => node),
            word,
          ),
        );
        return nodes.map((node) => (gives === "bool" ? new Bool(node).mask : new Int(node)));
      };
      mapLanes(rows, write, 16, { on: rig }).forEach((found, i) => {
        const operands = takes.map((type, j) =>
          type === "bool" ? rows[i][j] >> 31 : op === "shr16" && j ? 5 : rows[i][j],
        );
        const wanted = immediates.map((word) => lane(operands, word) | 0);
        const isAnyNaN = givesDouble(op) ? isDoubleNaN : ([bits]) => makesNaN && Number.isNaN(bitsToFloat(bits));
        if (found.some((word, j) => word !== wanted[j]) && !(isAnyNaN(found) && isAnyNaN(wanted)))
          assert.fail(`${op} of ${operands} gives ${found}, not ${wanted}`);
      });
    }
  });
}
