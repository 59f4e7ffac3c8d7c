import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { test } from "node:test";
import { compileSketch, refusalOfSketch } from "./sketch.ts";

// Each case in rules/ is a VUID with what breaks it, and then a sketch. In the sketch, <a|b> is `a` in the scene that
// breaks the rule and `b` in its valid neighbour, and `N × item` is that item N times, with # counting from 0.

function filesIn(folder) {
  const url = new URL(folder, import.meta.url);
  const names = readdirSync(url, { recursive: true }).filter((name) => /\.(txt|ts)$/.test(name));
  return names.map((name) => readFileSync(new URL(name, url), "utf8"));
}

const CASES = filesIn("rules/").flatMap((text) =>
  [...text.matchAll(/^(\S+): (.*)\r?\n {2}(.*)/gm)].map(([, rule, what, sketch]) => ({
    rule: `VUID-${rule}`,
    what,
    sketch,
  })),
);

function variant(sketch, side) {
  const repeat = (_, count, item) => Array.from({ length: count }, (_, i) => item.replaceAll("#", i)).join(", ");
  return sketch.replace(/<([^<|]*)\|([^>]*)>/g, side).replace(/(\d+) × (\{.*?\}|\w+)/g, repeat);
}

const isWarning = ({ what }) => what.endsWith("(a warning)");

for (const { rule, what, sketch } of CASES.filter(isWarning)) {
  test(`${rule} reports ${what}, and not its neighbour`, async () => {
    const rulesOf = async (side) => (await compileSketch(variant(sketch, side))).warnings.map((each) => each.rule);
    assert.ok((await rulesOf("$1")).includes(rule));
    assert.ok(!(await rulesOf("$2")).includes(rule));
  });
}

for (const { rule, what, sketch } of CASES.filter((each) => !isWarning(each))) {
  test(`${rule} refuses ${what}, and not its neighbour`, async () => {
    const { diagnostics, text, exitStatus } = await refusalOfSketch(variant(sketch, "$1"));
    assert.ok(
      diagnostics.some((each) => each.rule === rule && each.at),
      text,
    );
    assert.equal(exitStatus, 2);
    await compileSketch(variant(sketch, "$2"));
  });
}

test("every rule in the source has a case", () => {
  const literal = /"([\w-]+-(?:\d{5}|arraylength|parameter|requiredbitmask))"/g;
  const named = filesIn("../../src/commands/").flatMap((text) => [...text.matchAll(literal)].map(([, rule]) => rule));
  assert.ok(named.length > 300);
  assert.deepEqual(
    named.filter((suffix) => !CASES.some(({ rule }) => rule.endsWith(`-${suffix}`))),
    [],
  );
});

test("the manual lists the rules that have cases", () => {
  const manual = readFileSync(new URL("../../docs/reference/validation.md", import.meta.url), "utf8");
  const listed = [...manual.slice(manual.indexOf("## Rules that are checked")).matchAll(/^\| `(\S+)` +\| (.*?) +\|/gm)];
  assert.deepEqual(
    listed.map(([, rule, what]) => `VUID-${rule} ${what}`).sort(),
    CASES.map(({ rule, what }) => `${rule} ${what}`).sort(),
  );
});
