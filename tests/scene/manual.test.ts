import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { parse } from "yaml";
import { commandPage, PAGE } from "../../scripts/generate-command-table.ts";
import { compileText } from "../support/compile-text.ts";
import { validate } from "./schema.ts";

const read = (path) => readFileSync(new URL(path, import.meta.url), "utf8");
const examplesIn = (page) =>
  [...read(`../../docs/reference/${page}`).matchAll(/```yaml\n([\s\S]*?)```/g)].map(([, text]) => text);

test("the JSON Schema accepts good scenes and refuses typing mistakes", () => {
  const tour = read("tour.yaml");
  for (const text of [
    tour,
    ...examplesIn("scene-format.md"),
    ...examplesIn("commands.md"),
    ...examplesIn("ray-tracing.md"),
  ]) {
    assert.ok(validate(parse(text, { merge: true })), JSON.stringify(validate.errors?.slice(0, 3)));
  }
  const typos = [
    ["indexCount", "indexCont"],
    ["- endRendering", "- endRender"],
    ["triangle_strip", "strip"],
    ["samplers", "sampler"],
    ["- draw: 3", "- drwa: 3"],
    ["size: 1024", "size: []"],
  ];
  for (const [right, wrong] of typos)
    assert.equal(validate(parse(tour.replace(right, wrong), { merge: true })), false, wrong);
});

test("the manual's first scene compiles", async () => {
  const program = await compileText(examplesIn("scene-format.md")[0]);
  assert.deepEqual(
    program.record(0).map(({ kind }) => kind),
    ["beginPass", "draw", "endPass"],
  );
});

test("the manual's table of commands is current", () => {
  assert.equal(readFileSync(PAGE, "utf8"), commandPage(), "run scripts/generate-command-table.ts");
});
