import assert from "node:assert/strict";
import { test } from "node:test";
import { runCli } from "../support/run-cli.ts";
import { inWorkspace } from "../support/workspace.ts";
import { spoil } from "./mistakes.ts";

test("a note reaches the terminal and every report, and fails no strict render", () =>
  inWorkspace({ "scene.yaml": spoil("cullMode: back", "cullMode: front") }, async ({ folder, text }) => {
    const reports = ["r.json", "r.html", "r.xml"];
    const flags = reports.flatMap((name) => ["--report", name]);
    const { status, stderr } = await runCli(folder, ["render", "scene.yaml", "--strict", ...flags]);
    assert.equal(status, 0);
    assert.match(stderr, /^scene.yaml:36:\d+: note: the one triangle is culled/);
    for (const name of reports) assert.match(text(name), /note: the one triangle is culled/);
    assert.equal(JSON.parse(text("r.json")).results[0].diagnostics[0].severity, "note");
    assert.match(text("r.xml"), /failures="0" errors="0"/);
  }));

test("inspect --why gives each draw's funnel, and the reason for one that is lost", () =>
  inWorkspace(
    { "scene.yaml": spoil("- draw: 3", "- repeat: { count: 2, commands: [draw: 3] }") },
    async ({ folder }) => {
      const [plain, json] = await Promise.all(
        [[], ["--json", "--draw", "1"]].map((flags) => runCli(folder, ["inspect", "scene.yaml", "--why", ...flags])),
      );
      const [{ draw, funnel, why }, ...others] = JSON.parse(json.stdout).draws;
      assert.deepEqual(
        [draw, others, funnel.samplesLost, funnel.samplesPassed],
        [1, [], { depth_test: funnel.fragments }, 0],
      );
      assert.match(why.help, /less_or_equal/);
      assert.match(
        plain.stdout,
        new RegExp(
          `Draw 0.*${funnel.fragments} +fragments changed "color".*Draw 1.*− ${funnel.fragments} +failed the depth test`,
          "s",
        ),
      );
    },
  ));
