// Random kernels that use every operation, at every rate, with edge values and wild indices.
import * as build from "../../src/jit/build/mod.ts";
import { compute } from "../../src/jit/build/trace.ts";
import { boolOp, intOp } from "../../src/jit/build/values.ts";
import { ATOMIC_OPS, floatToBits, OPERATIONS } from "../../src/jit/ir/operations.ts";
import { dice, times } from "./dice.ts";

const { Int, int, load, store, variable } = build;

const EDGE_FLOATS = [
  0.5,
  -0.5,
  1.5,
  2.5,
  -1,
  1,
  -0,
  2 ** 31,
  -(2 ** 31),
  2 ** 32,
  2 ** 24,
  1e-40,
  3e38,
  Infinity,
  -Infinity,
];
export const EDGE_WORDS = [
  ...[0, 1, -1, 2, 3, 7, 31, 32, 33, 255, 256, 0x8000, 0xffff, 0xffffff, 0x7fffffff, -0x80000000, -0x7fffffff],
  ...[0x7fc00000, 0x7fa00001, 0xffc00001 | 0, 0x4effffff, 0x4f7fffff, 0x80008000 | 0, 0x01ffffff, 0x7ff00000],
  ...EDGE_FLOATS.map(floatToBits),
];

export function randomWord(roll) {
  const anyBits = () => (roll.int(0, 0xffff) << 16) | roll.int(0, 0xffff);
  return roll.pick([
    () => roll.pick(EDGE_WORDS),
    anyBits,
    () => roll.int(-9, 9),
    () => floatToBits(roll.real(-99, 99)),
  ])();
}

/** The memory of a kernel, from its first argument on: words that all lanes read, then each lane's own. */
export const LAYOUT = {
  sharedBytes: 1024,
  cellBytes: 64,
  rowBytes: 256,
  frame: 1024 + 64 * 256 + 1024,
  bytes: 1 << 17,
};
const [ROWS, QUADS] = [LAYOUT.sharedBytes, LAYOUT.sharedBytes + 64 * LAYOUT.rowBytes];
const MOST_VARIABLES = 44;

const SPECIAL = ["select", "canonical", "same", "computed", "rare", "fdivLoose", "div", "divUnsigned", "shr16"];
const isDouble = (op) => /^(d(?!iv|ot|iffer)|floatToDouble)/.test(op);
const LANE_OPS = Object.keys(OPERATIONS).filter((op) => OPERATIONS[op].lane && !SPECIAL.includes(op));
const giving = (type) => LANE_OPS.filter((op) => OPERATIONS[op].gives === type && op !== "doubleToFloat");
const [WORD_OPS, BOOL_OPS] = [giving("word"), giving("bool")];

/**
 * Gives a function for `traceKernel`. With `acrossLanes`, lanes look at others of their quad, so that one lane cannot
 * run it alone. Its results still do not depend on the number of lanes.
 */
export const randomKernel =
  (seed, { acrossLanes = false } = {}) =>
  (base, first, second) => {
    const roll = dice(seed);
    const row = base.add(build.laneIndex().mul(LAYOUT.rowBytes)).add(ROWS);
    const ownQuad = base.add(build.quadIndex().mul(roll.pick([16, 32]))).add(QUADS);
    const table = build.constantTable(times(16, () => randomWord(roll)));
    const sources = [
      () => load.word(row, 4 * roll.int(0, 15)),
      () => load.word(base.add(build.quadIndex().mul(roll.pick([4, 20]))), 4 * roll.int(0, 7)),
      () => build.perLane(times(4, () => randomWord(roll))),
      () => roll.pick([first, second]),
      () => int(randomWord(roll)),
    ];
    const words = times(roll.pick([3, 6, 12, MOST_VARIABLES]), () => variable(roll.pick(sources)()));
    const bools = times(roll.pick([1, 3, 10]), () => variable(roll.pick(sources)().lt(0)));
    let inSerial = false;

    /** Which NaN arithmetic gives is left open, and so is the sign of a zero sum. */
    const tame = (word) => word.asFloat.eq(word.asFloat).and(word.asFloat.ne(0)).select(word, int(0));
    const wildAddress = (depth) => base.add(word(depth).and(LAYOUT.sharedBytes / 2 - 1));

    function apply(op, depth) {
      const args = OPERATIONS[op].takes.map((type) => (type === "bool" ? bool(depth) : word(depth)));
      if (OPERATIONS[op].gives === "bool") return boolOp(op, ...args);
      if (!isDouble(op)) return OPERATIONS[op].makesNaN ? tame(intOp(op, ...args)) : intOp(op, ...args);
      const halves = [0, 1].map(
        (half) =>
          new Int(
            compute(
              op,
              args.map(({ node }) => node),
              half,
            ),
          ),
      );
      const isNumber = boolOp("deq", ...halves, ...halves);
      return isNumber.select(roll.pick([...halves, intOp("doubleToFloat", ...halves)]), int(0));
    }

    function word(depth = 2) {
      if (depth === 0 || roll.chance(0.25)) return roll.chance(0.8) ? roll.pick(words).get() : roll.pick(sources)();
      const inner = () => word(depth - 1);
      const alone = [
        ...times(9, () => () => apply(roll.pick(WORD_OPS), depth - 1)),
        () => inner().add(inner()),
        () => inner().xor(inner()),
        () => inner()[roll.pick(["div", "divUnsigned", "rem"])](inner()),
        () => intOp("shr16", inner(), int(roll.int(0, 15))),
        () => bool(depth - 1).select(inner(), roll.chance() ? inner() : int(0)),
        () => load[roll.pick(["word", "half", "byte"])](wildAddress(depth - 1), roll.int(0, 300)),
        () => build.loadConstant.word(table.add(inner().and(60))),
        () => load.quad(ownQuad),
        () => load.word(base.add(build.laneIndex().mul(roll.pick([2, 4, 8]))).add(inner().and(4))),
        () => {
          const address = wildAddress(depth - 1);
          return times(roll.int(2, 5), (i) => load.word(address, 4 * i)).reduce((a, b) => a.mul(3).add(b));
        },
      ];
      const together = [
        () =>
          build.shuffle(
            inner(),
            inner(),
            times(4, () => roll.int(0, 7)),
          ),
        () => build.broadcast(inner(), roll.int(0, 3)),
        () => build.ballot(bool(depth - 1)),
        () => build.pickBytes(inner(), build.perLane(times(4, () => randomWord(roll) & 0x0f0f0f0f))),
        () => roll.pick(load[roll.pick(["pair", "four"])](wildAddress(depth - 1), roll.int(0, 300))),
      ];
      // What an inactive lane holds is left open, so lanes look at one another only where all are active.
      return roll.pick(acrossLanes && nesting === 0 && roll.chance() ? together : alone)();
    }

    function bool(depth = 2) {
      if (depth === 0) return roll.pick(bools).get();
      return roll.pick([
        () => apply(roll.pick(BOOL_OPS), depth - 1),
        () =>
          word(depth - 1)
            .and(1 << roll.int(0, 31))
            .eq(0),
        () => bool(depth - 1).select(bool(depth - 1), bool(depth - 1)),
        () => roll.pick(bools).get(),
      ])();
    }

    const advised = () => roll.pick([(holds) => holds, build.rarely, (holds) => build.rarely(holds).not()])(bool());
    const cell = (bytes) => row.add(roll.chance() ? word(1).and(LAYOUT.cellBytes - bytes) : 4 * roll.int(0, 15));
    const assign = () => roll.pick(words).set(word());
    let [nesting, budget] = [0, roll.int(5, 60)];

    function statements(scopes) {
      const nested = (inner) => {
        nesting++;
        statements(inner);
        nesting--;
      };
      const plain = [
        ...times(6, () => assign),
        () => roll.pick(bools).set(bool()),
        () => store[roll.pick(["word", "half", "byte"])](cell(4), word()),
        () => store.quad(ownQuad, word()),
        () => store.word(ownQuad.add(build.laneInQuad().mul(4)), word()),
        () => roll.pick(words).set(build.atomic(roll.pick(ATOMIC_OPS), cell(4), word(1), word(1))),
        () => scopes.length > 0 && roll.pick(scopes).exitIf(advised()),
        () => {
          const [a, b] = [roll.pick(words), roll.pick(words)];
          const held = a.get();
          a.set(b.get());
          b.set(held);
        },
        () => roll.pick(words).set(roll.pick(words).get()),
        () => inSerial || roll.chance(0.7) || build.barrier(),
        () => {
          if (inSerial || roll.chance(0.7)) return;
          const mix = build.subroutine(2, ([a, b], uniform) => [a.mul(b).add(uniform), a.xor(b.shr(3))]);
          for (const result of mix([word(1), word(1)], first)) roll.pick(words).set(result);
        },
      ];
      const constructs = [
        () => build.when(advised(), () => nested(scopes), roll.chance() ? () => nested(scopes) : undefined),
        () => build.block((scope) => nested([...scopes, scope])),
        () => build.forRange(0, word(1).and(3), 1, (_, scope) => nested([...scopes, scope])),
        () => {
          const left = variable(word(1).and(3));
          build.loop((scope) => {
            nested([...scopes, scope]);
            scope.exitIf(left.get().eq(0));
            left.update((turns) => turns.sub(1));
          });
        },
        () => {
          if (!acrossLanes || inSerial) return;
          inSerial = true;
          build.quadByQuad(() => nested([]));
          inSerial = false;
        },
      ];
      for (let count = nesting === 0 ? budget : roll.int(1, 6); count > 0 && budget-- > 0; count--)
        roll.pick(nesting < 4 && roll.chance(0.3) ? constructs : plain)();
    }

    statements([]);
    const bits = bools.reduce((all, each, i) => all.or(each.get().mask.and(1 << i)), int(0));
    [...words.map((each) => each.get()), bits].forEach((result, i) =>
      store.word(row, result, LAYOUT.cellBytes + 4 * i),
    );
  };
