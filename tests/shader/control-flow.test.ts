import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import { walk } from "../../src/jit/ir/nodes.ts";
import { refusal, shaderOf } from "./support/compile.ts";
import { checkAssembly, checkModels, computeShader, evaluate, run, testKernel } from "./support/run-shader.ts";

const ROWS = Array.from({ length: 19 }, (_, i) => [i]);

/** Statements that mean the same in GLSL and in JavaScript, on the integers `x` and `y` and the array `t`. */
function statements(depth, canBreak, canContinue) {
  const value = fc.constantFrom("x", "y", "(x + y)", "(x >> 1)", "(y ^ 5)", "t[x & 3]", "3", "fuel");
  const condition = fc.tuple(value, fc.constantFrom("< y", "> 9", "% 2 == 0 && y != 3", "% 3 == 1 || x > 40"));
  const check = condition.map(([left, rest]) => `((${left} & 63) ${rest})`);
  const target = fc.constantFrom("x", "y", "t[y & 3]");
  const jumps = ["return x + t[1];", ...(canBreak ? ["break;"] : []), ...(canContinue ? ["continue;"] : [])];
  const simple = [
    fc.tuple(target, value, value).map(([to, a, b]) => `${to} = (${a} * 3 + ${b} + 1) & 63;`),
    fc.tuple(check, fc.constantFrom(...jumps)).map(([c, jump]) => `if ${c} ${jump}`),
  ];
  if (depth === 0) return fc.array(fc.oneof(...simple), { maxLength: 2 }).map((list) => list.join(" "));
  const inner = statements(depth - 1, canBreak, canContinue);
  const turn = statements(depth - 1, true, true);
  const arm = fc
    .tuple(statements(depth - 1, true, canContinue), fc.constantFrom("break;", ";"))
    .map((p) => p.join(" "));
  const k = `k${depth}`;
  const nested = [
    fc.tuple(check, inner, inner).map(([c, a, b]) => `if ${c} { ${a} } else { ${b} }`),
    turn.map((body) => `for (int ${k} = 0; ${k} < 3; ${k}++) { x = (x + ${k}) & 63; ${body} }`),
    fc.tuple(check, turn).map(([c, body]) => `while (fuel-- > 0 && ${c}) { ${body} }`),
    fc.tuple(check, turn).map(([c, body]) => `do { ${body} } while (fuel-- > 0 && ${c});`),
    fc
      .tuple(value, arm, arm, arm)
      .map(([v, a, b, c]) => `switch (${v} & 7) { case 1: case 4: ${a} default: ${b} case 2: ${c} }`),
  ];
  return fc.array(fc.oneof(...simple, ...nested), { minLength: 1, maxLength: 3 }).map((list) => list.join(" "));
}

test("random nests of branches, loops, switches and returns compute what JavaScript does", async () => {
  const numRuns = Math.max(40, Number(process.env.RASTRUM_FUZZ ?? 0) / 50);
  const program = fc.asyncProperty(statements(3, false, false), async (body) => {
    const rest = `int y = 7, fuel = 20; ${body} return x + 64 * y + 4096 * (t[0] ^ t[1] ^ t[2] ^ t[3]);`;
    const model = new Function("x", `const t = [0, 0, 0, 0]; ${rest.replaceAll("int ", "let ")}`);
    const declarations = `int f(int x) { int t[4]; ${rest} }`;
    await checkModels({ "f(a)": model }, ROWS, { from: "int", declarations });
  });
  await fc.assert(program, { seed: 2, numRuns: Math.ceil(numRuns) });
});

test("calls pass values in, out and both ways, and start with fresh variables", () =>
  checkModels({ "twice(a)": (a) => 2 * a + 1 + (a > 5 ? 0 : 100), "fresh(a) + fresh(0)": (a) => a }, ROWS, {
    from: "int",
    declarations: `struct P { int n; bool small; };
        void step1(in int by, inout P p, out int old) { old = p.n; p.n += by; by = 0; if (old > 5) return; p.small = true; }
        int twice(int a) { P p = P(a, false); int old; step1(1, p, old); return p.n + old + (p.small ? 100 : 0); }
        int fresh(int a) { int sum; sum += a; return sum; }`,
  }));

test("phis that feed each other swap, and a header's value outlives its loop", () =>
  checkAssembly(
    `OpBranch %head
     %head = OpLabel
     %x = OpPhi %int %1 %entry %y %next
     %y = OpPhi %int %2 %entry %x %next
     %n = OpPhi %int %0 %entry %n1 %next
     %scaled = OpIMul %int %x %10
     %more = OpSLessThan %bool %n %a
     OpLoopMerge %end %next None
     OpBranchConditional %more %next %end
     %next = OpLabel
     %n1 = OpIAdd %int %n %1
     OpBranch %head
     %end = OpLabel
     %result = OpIAdd %int %scaled %y`,
    (a) => (a % 2 ? 21 : 12),
  ));

test("a loop of one block is its own continue target", () =>
  checkAssembly(
    `OpBranch %head
     %head = OpLabel
     %n = OpPhi %int %1 %entry %result %head
     %result = OpIAdd %int %n %n
     %more = OpSLessThan %bool %result %a
     OpLoopMerge %end %head None
     OpBranchConditional %more %head %end
     %end = OpLabel`,
    (a) => Math.max(2, 2 ** Math.ceil(Math.log2(a))),
  ));

test("a case can fall through, continue or break the loop round its switch", () =>
  checkAssembly(
    `OpBranch %head
     %head = OpLabel
     %n = OpPhi %int %a %entry %n1 %next
     %sum = OpPhi %int %0 %entry %kept %next
     OpLoopMerge %end %next None
     OpBranch %choose
     %choose = OpLabel
     %low = OpBitwiseAnd %int %n %7
     OpSelectionMerge %after None
     OpSwitch %low %after 7 %leave 1 %first 2 %second 4 %skip
     %leave = OpLabel OpBranch %end
     %skip = OpLabel OpBranch %next
     %first = OpLabel OpBranch %second
     %second = OpLabel
     %bonus = OpPhi %int %10 %first %2 %choose
     OpBranch %after
     %after = OpLabel
     %gain = OpPhi %int %bonus %second %1 %choose
     %more = OpIAdd %int %sum %gain
     OpBranch %next
     %next = OpLabel
     %kept = OpPhi %int %more %after %sum %skip
     %n1 = OpIAdd %int %n %1
     OpBranch %head
     %end = OpLabel
     %result = OpCopyObject %int %sum`,
    (a) => [1, 10, 2, 1, 0, 1, 1].slice(a & 7).reduce((sum, gain) => sum + gain, 0),
  ));

test("unreachable merge blocks and continue targets are passed over", () =>
  checkAssembly(
    `OpBranch %head
     %head = OpLabel
     OpLoopMerge %end %never None
     OpBranch %body
     %body = OpLabel
     %small = OpSLessThan %bool %a %7
     OpSelectionMerge %nowhere None
     OpBranchConditional %small %left %right
     %left = OpLabel OpBranch %end
     %right = OpLabel OpBranch %end
     %nowhere = OpLabel OpUnreachable
     %never = OpLabel OpBranch %head
     %end = OpLabel
     %result = OpPhi %int %1 %left %2 %right`,
    (a) => (a < 7 ? 1 : 2),
  ));

test("a backward branch to what is not a loop is refused", async () => {
  const body = "OpBranch %up %up = OpLabel OpBranch %up %end = OpLabel %result = OpCopyObject %int %a";
  assert.match((await refusal(() => checkAssembly(body, () => 0))).message, /not structured/);
});

const series = (count, make, between = " ") => Array.from({ length: count }, (_, i) => make(i)).join(between);

test("control flow may nest deeply, up to a limit", async () => {
  const nest = (depth) => `int r = 0; ${series(depth, (i) => `if (a > ${i}) {`)} ${"r++; }".repeat(depth)}`;
  assert.deepEqual(await evaluate(["r"], [[0], [249], [999]], { from: "int", prelude: nest(250) }), [
    [0],
    [249],
    [250],
  ]);
  assert.equal((await refusal(() => evaluate(["r"], [[0]], { from: "int", prelude: nest(400) }))).kind, "LimitError");
});

const SELECTORS = [-2147483648, -601, -600, -599, -1, 0, 1, 2, 3, 77, 78, 79, 399, 400, 594, 597, 600, 2147483647];

/** Checks a function body that means the same in GLSL and in JavaScript. */
function checkBody(body) {
  const model = new Function("x", body.replaceAll("int ", "let "));
  const declarations = `int f(int x) { ${body} }`;
  return checkModels(
    { "f(a)": model },
    SELECTORS.map((x) => [x]),
    { from: "int", declarations },
  );
}

test("a chain of `else if`s is not nested, whether its links assign or return", async () => {
  await checkBody(`int r = 0; ${series(400, (i) => `if (x <= ${i}) r = ${3 * i}; else`)} r = -1; return r;`);
  await checkBody(`${series(400, (i) => `if (x == ${i}) return ${3 * i}; else`)} return -1;`);
});

test("a long switch finds its case, in any order of literals, and falls through", async () => {
  const arm = (literal, i) =>
    `case ${literal}: r = r * 3 + ${i}; ${i % 4 ? "" : "break;"} ${i === 201 ? "default:" : ""}`;
  const body = (literal) => `int r = 1; switch (x) { ${series(400, (i) => arm(literal(i), i))} } return r;`;
  await checkBody(body((i) => 3 * i - 600));
  await checkBody(body((i) => (i * 77) % 401));
});

test("cases that fall through may break out of and continue loops", () =>
  checkBody(`int r = 0;
    for (int turn = 0; turn < 3; turn++) {
      switch ((x & 255) + turn) {
        ${series(30, (i) => `case ${i}: r += ${i}; for (int k = 0; k < 4; k++) { if (k > (r & 3)) break; r++; } ${i % 7 === 6 ? "continue;" : ""}`)}
      }
      r *= 2;
    }
    return r;`));

test("the code of a switch grows in step with its cases, though each has variables of its own", async () => {
  const carriedValues = async (cases) => {
    const arms = series(cases, (i) => `case ${i}: { vec4 t = f(v[0], ${i}.0); v[0] = t.yzwx; r += t; break; }`);
    const declarations = "layout(binding = 0) buffer B { vec4 v[]; }; vec4 f(vec4 a, float b) { return a * b; }";
    const shader = await shaderOf(computeShader(declarations, `vec4 r; switch (i) { ${arms} } v[1] = r;`));
    let count = 0;
    walk(testKernel(shader, 4, { sizes: [32] }).root.body, (item) => {
      count += item.kind === "exit" ? item.values.length : 1;
    });
    return count;
  };
  const growth = (await carriedValues(300)) / (await carriedValues(30));
  assert.ok(growth < 11, `ten times the cases take ${growth} times the code`);
});

test("a variable without an initializer keeps its value from turn to turn of a loop", () =>
  checkModels({ r: (a) => (a * (a + 1)) / 2 }, ROWS, {
    from: "int",
    prelude: "int r = 0; for (int k = 0; k < 2 * a; k++) if (k % 2 == 1) { int kept; kept++; r += kept; }",
  }));

test("phis hand their values on through empty merge blocks", () =>
  checkAssembly(
    `%isSmall = OpSLessThan %bool %a %3
     OpSelectionMerge %outer None
     OpBranchConditional %isSmall %outer %second
     %second = OpLabel
     %twice = OpIAdd %int %a %a
     %isMiddling = OpSLessThan %bool %a %7
     OpSelectionMerge %middle None
     OpBranchConditional %isMiddling %middle %third
     %third = OpLabel
     %isLarge = OpSLessThan %bool %a %10
     OpSelectionMerge %inner None
     OpBranchConditional %isLarge %fourth %inner
     %fourth = OpLabel OpBranch %inner
     %inner = OpLabel
     %innerValue = OpPhi %int %7 %fourth %a %third
     OpBranch %middle
     %middle = OpLabel
     %middleValue = OpPhi %int %twice %second %innerValue %inner
     OpBranch %outer
     %outer = OpLabel
     %result = OpPhi %int %1 %entry %middleValue %middle`,
    (a) => (a < 3 ? 1 : a < 7 ? 2 * a : a < 10 ? 7 : a),
  ));

const fragment = (body) => `#version 450
  #extension GL_EXT_demote_to_helper_invocation : require
  layout(location = 0) in float x; layout(location = 0) out vec4 color;
  layout(binding = 0) buffer B { int seen[4]; int total; };
  ${body}`;
const QUAD = { stage: "fragment", count: 4, buffers: [new Int32Array(5)] };
const inputs = [0, 1, 2, 3].map((x) => Float32Array.of(x));

test("discard ends the invocation from inside a loop inside a call", async () => {
  const code = fragment(`void check() { for (int k = 0; k < 9; k++) if (k == x && k % 2 == 1) discard; }
    void main() { check(); seen[int(x)] = 1; }`);
  const { discarded, buffers } = await run(code, { ...QUAD, inputs });
  assert.deepEqual(discarded, [false, true, false, true]);
  assert.deepEqual([...buffers[0]], [1, 0, 1, 0, 0]);
});

test("helper and demoted invocations feed derivatives but write nothing", async () => {
  const code = fragment(`void main() {
    if (x == 1) demote;
    seen[int(x)] = 1; atomicAdd(total, 1);
    color = vec4(dFdxFine(x * x), dFdyFine(x * x), fwidthCoarse(x * x), helperInvocationEXT()); }`);
  const { discarded, buffers, outputs } = await run(code, { ...QUAD, inputs, helpers: 0b1000 });
  assert.deepEqual(discarded, [false, true, false, false]);
  assert.deepEqual([...buffers[0]], [1, 0, 1, 0, 2]);
  assert.deepEqual(
    outputs.flatMap((words) => [...words.subarray(0, 4)]),
    [1, 4, 5, 0, 1, 8, 5, 1, 5, 4, 5, 0, 5, 8, 5, 1],
  );
});

test("an endless loop that no invocation enters does no harm", () =>
  checkModels({ a: (a) => a }, ROWS, { from: "int", prelude: "if (a < 0) while (true) {}" }));
