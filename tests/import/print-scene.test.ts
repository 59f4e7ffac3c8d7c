import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import { parse } from "yaml";
import { printScene } from "../../src/import/print-scene.ts";
import { treeFromValue } from "../../src/scene/tree-from-value.ts";
import { runCli } from "../support/run-cli.ts";
import { inWorkspace } from "../support/workspace.ts";

test("another YAML reader gets back every value that is printed", () => {
  const pieces = [
    "a",
    "true",
    "1",
    "1/2",
    " ",
    "\t",
    "\n",
    "\r",
    "#",
    ": ",
    "- ",
    "é",
    "\0",
    "\u0085",
    "\u2028",
    '"',
    "x".repeat(70),
  ];
  const text = fc.array(fc.constantFrom(...pieces), { maxLength: 6 }).map((parts) => parts.join(""));
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 4 },
      fc.oneof(
        text,
        text.map((line) => `${line}\n`),
        fc.double(),
        fc.boolean(),
        fc.constant(null),
      ),
      fc.array(tie("value"), { maxLength: 8 }),
      fc.dictionary(fc.oneof(text, fc.constant("commands")), tie("value"), { maxKeys: 4, noNullPrototype: true }),
    ),
  }));
  const property = fc.property(value, value, (commands, params) => {
    const scene = { params, commands };
    const yaml = printScene(treeFromValue(scene, { source: { path: "", text: "" }, offset: 0 }));
    assert.deepEqual(parse(yaml), scene);
  });
  fc.assert(property, { seed: 1, numRuns: Math.max(Number(process.env.RASTRUM_FUZZ) || 0, 300) });
});

test("import prints a scene that fails as its script does, and never writes over a file unasked", () =>
  inWorkspace({ "a.amber": "BUFFER b DATA_TYPE float DATA 1 END\nEXPECT b IDX 0 EQ 2\n" }, async ({ folder, text }) => {
    const printed = await runCli(folder, ["import", "a.amber"]);
    assert.equal(
      printed.stdout,
      "buffers:\n  b: { f32: [1] }\n\ncommands:\n  # EXPECT b IDX 0 EQ 2\n  - expect: { buffer: b, f32: [2] }\n",
    );
    assert.equal((await runCli(folder, ["import", "a.amber", "--out", "new/a.yaml"])).status, 0);
    assert.equal(text("new/a.yaml"), printed.stdout);
    assert.equal((await runCli(folder, ["import", "a.amber", "--out", "new/a.yaml"])).status, 2);
    assert.equal((await runCli(folder, ["render", "new/a.yaml"])).status, 1);
  }));
