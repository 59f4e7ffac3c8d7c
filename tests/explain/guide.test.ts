import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { describe, test } from "node:test";
import { PROJECT, runCli } from "../support/run-cli.ts";
import { inWorkspace } from "../support/workspace.ts";

const read = (name) => readFileSync(`${PROJECT}docs/guides/${name}`, "utf8");

/** What the guide shows is all that is printed, but for what `…` stands for. */
function patternOf(shown) {
  const parts = shown.trim().split(/\s*…\s*/);
  return new RegExp(`^${parts.map((part) => part.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&")).join(".*")}$`, "s");
}

function patch(text, diff) {
  const side = (sign) =>
    diff
      .split("\n")
      .flatMap((line) => (line[0] === " " || line[0] === sign ? line.slice(1) : []))
      .join("\n");
  assert.ok(text.includes(side("-")), `the scene lacks:\n${side("-")}`);
  return text.replace(side("-"), side("+"));
}

const CASES = read("debugging.md")
  .split(/^## /m)
  .flatMap((section) => {
    const name = /\(broken\/(\w+\.yaml)\)/.exec(section)?.[1];
    return name ? { name, blocks: [...section.matchAll(/^```(console|diff)\n(.*?)^```/gms)] } : [];
  });

describe("the guide to debugging", { concurrency: true }, () => {
  test("has three scenes", () => assert.equal(CASES.length, 3));

  for (const { name, blocks } of CASES) {
    test(`takes ${name} from its symptom to a run without complaint`, () =>
      inWorkspace({ [name]: read(`broken/${name}`) }, async ({ folder, text, write }) => {
        let last = { status: undefined, stdout: "", stderr: "" };
        for (const [, kind, body] of blocks) {
          if (kind === "diff") {
            write(name, patch(text(name), body));
            continue;
          }
          const [, command, shown] = /^\$ rastrum (.*?)\n(.*)/s.exec(body);
          last = await runCli(folder, command.split(" "));
          assert.match((last.stderr + last.stdout).trim(), patternOf(shown));
        }
        assert.deepEqual([last.status, last.stderr], [0, ""]);
      }));
  }
});
