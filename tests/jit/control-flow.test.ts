import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import {
  barrier,
  block,
  call,
  defineKernel,
  int,
  laneIndex,
  load,
  loop,
  quadByQuad,
  rarely,
  STOPPED,
  store,
  subroutine,
  variable,
  when,
} from "../../src/jit/build/mod.ts";
import { JSC_X64, PLAIN } from "../../src/jit/targets/wasm/dialect.ts";
import { wasmTarget } from "../../src/jit/targets/wasm/target.ts";
import { FREE, ints, LANE_COUNTS, loadKernel, mapLanes, RIGS, rig } from "../support/run-kernel.ts";

// Random structured programs over four variables: two differ between lanes, one is uniform and one starts constant.
const operand = fc.oneof(fc.record({ read: fc.nat(3) }), fc.record({ constant: fc.integer({ min: -3, max: 9 }) }));
const { body } = fc.letrec((tie) => ({
  body: fc.array(tie("statement"), { maxLength: 4 }),
  statement: fc.oneof(
    { maxDepth: 5, depthSize: "xlarge" },
    fc.record({ set: fc.nat(3), op: fc.constantFrom("add", "sub", "xor", "mul"), a: operand, b: operand }),
    fc.record({ exit: fc.nat(3), a: operand, bit: fc.nat(2) }),
    fc.record({ log: operand }),
    fc.record({ a: operand, bit: fc.nat(2), yes: tie("body"), no: tie("body") }),
    fc.record({ block: tie("body") }),
    fc.record({ loop: tie("body"), turns: operand }),
  ),
}));

const ARITHMETIC = { add: (a, b) => (a + b) | 0, sub: (a, b) => (a - b) | 0, xor: (a, b) => a ^ b, mul: Math.imul };

/** Returns the depth of the construct that is being left, if one is. */
function interpret(statements, state, depth) {
  const get = (x) => x.constant ?? state[x.read];
  for (const s of statements) {
    let leaving: number | undefined;
    if ("set" in s) state[s.set] = ARITHMETIC[s.op](get(s.a), get(s.b));
    else if ("log" in s) state[4] = (Math.imul(state[4], 31) + get(s.log)) | 0;
    else if ("exit" in s) leaving = (get(s.a) >> s.bit) & 1 ? Math.max(depth - s.exit, 0) : undefined;
    else if ("yes" in s) leaving = interpret((get(s.a) >> s.bit) & 1 ? s.yes : s.no, state, depth);
    else {
      const turns = "loop" in s ? get(s.turns) & 3 : 1;
      for (let turn = 0; turn < turns && leaving === undefined; turn++)
        leaving = interpret(s.loop ?? s.block, state, depth + 1);
      if (leaving === depth + 1) leaving = undefined;
    }
    if (leaving !== undefined) return leaving;
  }
  return undefined;
}

function generate(statements, state, scopes, log) {
  const get = (x) => ("constant" in x ? int(x.constant) : state[x.read].get());
  const advised = [(holds) => holds, rarely, (holds) => rarely(holds.not()).not()];
  const bit = (s) => advised[s.bit](get(s.a).sar(s.bit).and(1).ne(0));
  const inner = (list, scope) => generate(list, state, scope ? [...scopes, scope] : scopes, log);
  for (const s of statements) {
    if ("set" in s) state[s.set].set(get(s.a)[s.op](get(s.b)));
    else if ("log" in s) store.word(log, load.word(log).mul(31).add(get(s.log)));
    else if ("exit" in s) scopes[Math.max(scopes.length - 1 - s.exit, 0)].exitIf(bit(s));
    else if ("yes" in s)
      when(
        bit(s),
        () => inner(s.yes),
        () => inner(s.no),
      );
    else if ("block" in s) block((scope) => inner(s.block, scope));
    else {
      const left = variable(get(s.turns).and(3));
      loop((scope) => {
        scope.exitIf(left.get().eq(0));
        inner(s.loop, scope);
        left.update((turns) => turns.sub(1));
      });
    }
  }
}

// With few registers, even these programs spill on every way through them.
const dialects = fc
  .tuple(fc.constantFrom(PLAIN, JSC_X64, JSC_X64), fc.constantFrom(1, 3, 6, 13))
  .map(([dialect, vectorRegisters]) => ({ ...dialect, vectorRegisters }));

test("each lane of a random structured program computes what it would alone, in any dialect", () => {
  const rows = Array.from({ length: 32 }, (_, i) => [i, (i * 7) % 11, FREE + 16 + 4 * i]);
  const property = fc.property(
    body,
    fc.nat(7),
    fc.constantFrom(...LANE_COUNTS),
    dialects,
    (program, uniform, lanes, dialect) => {
      RIGS.get("wasm").ints.fill(0, FREE / 4, FREE / 4 + 64)[FREE / 4] = uniform;
      const found = mapLanes(
        rows,
        (a, b, log) => {
          const state = [a, b, load.word(int(FREE)), int(2)].map(variable);
          block((scope) => generate(program, state, [scope], log));
          return [...state.map((each) => each.get()), load.word(log)];
        },
        lanes,
        { on: RIGS.get("wasm"), target: wasmTarget("growing", dialect) },
      );
      const wanted = rows.map(([a, b]) => {
        const state = [a, b, uniform, 2, 0];
        interpret(program, state, 0);
        return state;
      });
      assert.deepEqual(found, wanted);
    },
  );
  fc.assert(property, { seed: 1, numRuns: Number(process.env.RASTRUM_FUZZ ?? 300) });
});

test("quads that run one by one see each other's stores", () => {
  ints.fill(0, FREE / 4, FREE / 4 + 4);
  loadKernel(defineKernel(16, (address) => quadByQuad(() => store.quad(address, load.quad(address).add(laneIndex())))))(
    FREE,
  );
  assert.deepEqual([...ints.subarray(FREE / 4, FREE / 4 + 4)], [24, 28, 32, 36]);
});

test("a kernel goes on after a barrier with its values and its mask", () => {
  const run = loadKernel(
    defineKernel(8, (output, turns) => {
      when(laneIndex().lt(6), () => {
        const [sum, turn] = [variable(laneIndex()), variable(int(0))];
        loop(({ exitIf }) => {
          exitIf(turn.get().ge(turns));
          barrier();
          sum.update((value) => value.add(load.word(output, 32)));
          turn.update((value) => value.add(1));
        });
        store.word(output.add(laneIndex().shl(2)), sum.get());
      });
    }),
  );
  ints.fill(0, FREE / 4, FREE / 4 + 32);
  let suspensions = 0;
  while (run(FREE, 40, 0, FREE + 64)) ints[FREE / 4 + 8] = ++suspensions;
  assert.deepEqual([...ints.subarray(FREE / 4, FREE / 4 + 8)], [820, 821, 822, 823, 824, 825, 0, 0]);
});

test("an endless loop can be stopped, and stops its callers", () => {
  const endless = defineKernel(4, () => loop(() => {}));
  const run = loadKernel(defineKernel(4, (address) => store.word(address, call(endless).or(1))));
  ints[FREE / 4] = 0;
  rig.setStopped(true);
  try {
    assert.deepEqual([run(FREE), ints[FREE / 4]], [STOPPED, 0]);
  } finally {
    rig.setStopped(false);
  }
});

test("a NaN that a subroutine computes is made canonical, and one that it only copies keeps its bits", () => {
  const [infinity, oddNaN] = [0x7f800000, 0x7fa00001];
  const found = mapLanes(
    [[infinity, oddNaN]],
    (...inputs) => {
      const run = subroutine(2, ([a, b]) => [a.asFloat.sub(a.asFloat).bits, b]);
      return run(inputs, int(0)).map((word) => word.asFloat.canonical());
    },
    8,
  );
  assert.deepEqual(found, [[0x7fc00000, oddNaN]]);
});
