// Any text ends in SPIR-V or in an error with a place. RASTRUM_FUZZ=100000 tries that many.
import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { test } from "node:test";
import { dice, times } from "../support/dice.ts";
import { outcomeOf } from "./support/compile.ts";

const CASES = Number(process.env.RASTRUM_FUZZ || 400);
const SAMPLES = ["valid", "mistakes"].flatMap((folder) => {
  const base = new URL(`${folder}/`, import.meta.url);
  return readdirSync(base).flatMap((name) => {
    const text = readFileSync(new URL(name, base), "utf8");
    if (folder === "valid") return times(6, () => [name.split(".").pop(), text]);
    const cases = text.split(/^=== /m).slice(1);
    return cases.map((each) => [each.split(" ")[0], each.replace(/.*/, "#version 450")]);
  });
});
const WORDS =
  `( ) [ ] { } ; , . ? : = # ## \\ " /* */ // \0 \u00a0 0 -1 4294967295 1e999 0x [] [[ () {} void struct const in out
uniform buffer shared layout( sampler2D rayQueryEXT mat4 bool constructor __proto__ toString gl_in gl_WorkGroupSize main return
case default .length() __LINE__ defined`.split(/[ \n]/);
const DIRECTIVES = [
  "if",
  "ifdef",
  "elif",
  "else",
  "endif",
  "define",
  "undef",
  "line",
  "include",
  "extension",
  "version",
];

function mutate(text, random) {
  const tokens = text.match(/\w+|\s+|./gs);
  for (let left = random.int(1, 3); left > 0; left--) {
    const [at, other] = times(2, () => random.int(0, tokens.length - 1));
    const word = random.pick([random.pick(WORDS), tokens[other], tokens[other], `\n#${random.pick(DIRECTIVES)}`]);
    random.pick([
      () => tokens.splice(at, 1, word),
      () => tokens.splice(at, 0, ` ${word} `),
      () => tokens.splice(at, random.int(1, 4)),
      () => tokens.splice(at, 0, ...tokens.slice(other, other + random.int(1, 30))),
    ])();
  }
  return tokens.join("");
}

test("a mutated shader is compiled, or refused at a place", () => {
  let compiled = 0;
  for (let seed = 0; seed < CASES; seed++) {
    const random = dice(seed);
    const [stage, text] = random.pick(SAMPLES);
    try {
      const { words, diagnostics } = outcomeOf(mutate(text, random), stage, { lenient: random.chance() });
      assert.ok(words || diagnostics.some(({ severity }) => severity === "error"));
      for (const { at } of diagnostics) assert.ok(at.offset <= at.source.text.length);
      compiled += Number(Boolean(words));
    } catch (cause) {
      throw new Error(`seed ${seed}`, { cause });
    }
  }
  assert.ok(compiled > 0 && compiled < CASES);
});

const series = (count, make) => times(count, make).join("\n");
const inMain = (body) => `float x; void main() { ${body} }`;

/** Each makes a text of a size, which is within its limit at the first number and beyond it at the second. */
const GROWING = {
  brackets: [(n) => inMain(`x = ${"(".repeat(n)}x${")".repeat(n)};`), 390, 1e5],
  calls: [(n) => inMain(`x = ${"abs(".repeat(n)}x${")".repeat(n)};`), 390, 1e5],
  "a sum": [(n) => inMain(`x = x${" + x".repeat(n)};`), 990, 1e4],
  "loops round a sum": [
    (n) => inMain(`${"while (x > 0) {".repeat(n)} x = x${" + x".repeat(990)}; ${"}".repeat(n)}`),
    390,
    1e4,
  ],
  "switches round a sum": [
    (n) => inMain(`${"switch (1) { default:".repeat(n)} x = x${" + x".repeat(990)}; ${"}".repeat(n)}`),
    390,
    1e4,
  ],
  "macros in arguments": [(n) => `#define F(a) a\n${inMain(`${"F(".repeat(n)}x${")".repeat(n)};`)}`, 250, 300],
  "macros that double": [
    (n) => `#define M0\n${series(n, (i) => `#define M${i + 1} M${i} M${i}`)}\n${inMain(`M${n};`)}`,
    10,
    60,
  ],
  "a chain of calls": [
    (n) => `void f0() {} ${series(n, (i) => `void f${i + 1}() { f${i}(); }`)} ${inMain(`f${n}();`)}`,
    990,
    2000,
  ],
  "structs in structs": [
    (n) => `struct S0 { bool b; }; ${series(n, (i) => `struct S${i + 1} { S${i} s; };`)} ${inMain(`S${n} a; a == a;`)}`,
    390,
    500,
  ],
  "a constant that doubles": [
    (n) =>
      `struct S0 { int i; }; const S0 c0 = S0(1); ${series(n, (i) => `struct S${i + 1} { S${i} a, b; }; const S${i + 1} c${i + 1} = S${i + 1}(c${i}, c${i});`)} ${inMain("")}`,
    10,
    60,
  ],
};

for (const [name, [make, within, beyond]] of Object.entries(GROWING)) {
  test(`${name}: much is compiled, and too much names its limit`, () => {
    assert.deepEqual(outcomeOf(`#version 450\n${make(within)}`).diagnostics, []);
    const { error } = outcomeOf(`#version 450\n${make(beyond)}`);
    assert.equal(error?.name, "LimitError");
    assert.match(error.message, /the limit of \d+/);
  });
}
