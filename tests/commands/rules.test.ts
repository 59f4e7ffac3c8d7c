import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { CASES, filesIn, named, variant } from "./cases.ts";
import { compileSketch, refusalOfSketch } from "./sketch.ts";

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
  const inSource = filesIn("../../src/commands/").flatMap((text) =>
    [...text.matchAll(literal)].map(([, rule]) => rule),
  );
  assert.ok(inSource.length > 300);
  assert.deepEqual(
    inSource.filter((suffix) => !CASES.some(({ rule }) => rule.endsWith(`-${suffix}`))),
    [],
  );
});

test("the manual lists the rules that have cases", () => {
  const manual = readFileSync(new URL("../../docs/reference/validation.md", import.meta.url), "utf8");
  const listed = [...manual.slice(manual.indexOf("## Rules that are checked")).matchAll(/^\| `(\S+)` +\| (.*?) +\|/gm)];
  assert.deepEqual(
    listed.map(([, rule, what]) => `${named(rule)} ${what}`).sort(),
    CASES.map(({ rule, what }) => `${rule} ${what}`).sort(),
  );
});
