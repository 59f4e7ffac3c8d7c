// Each case in mistakes/ starts with `=== STAGE TITLE`. A line that ends in `//! TOKEN: PATTERN` must get an error at that
// token, whose message, notes or help match; no other line may get one. `#version 450` and `main` are supplied if missing.
import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { test } from "node:test";
import { position } from "../../src/base/position.ts";
import { outcomeOf } from "./support/compile.ts";

const folder = new URL("mistakes/", import.meta.url);

for (const file of readdirSync(folder)) {
  for (const entry of readFileSync(new URL(file, folder), "utf8").split(/^=== /m).slice(1)) {
    const [, stage, title, body] = /^(\w+) (.*)\n([\s\S]*)$/.exec(entry);
    test(title, () => {
      const text = `${/#version/.test(body) ? "" : "#version 450\n"}${body}${/main/.test(body) ? "" : "void main() {}"}`;
      const expected = text.split("\n").flatMap((line, i) => {
        const [, token, pattern] = /\/\/! (\S+): (.*)/.exec(line) ?? [];
        return token ? { line: i + 1, token, pattern } : [];
      });
      const found = outcomeOf(text, stage).diagnostics.map(({ at, message, notes = [], help }) => ({
        ...position(at),
        said: [message, ...notes.map((note) => note.message), help].join(" | "),
      }));
      const summary = found.map(({ line, said }) => `${line}: ${said}`).join("\n");
      assert.deepEqual(
        found.map(({ line }) => line),
        expected.map(({ line }) => line),
        summary,
      );
      for (const [i, { token, pattern }] of expected.entries()) {
        const { text, column, said } = found[i];
        assert.match(said, new RegExp(pattern));
        assert.equal(text.slice(column - 1, column - 1 + token.length), token, `the caret of ${said}`);
      }
    });
  }
}

test("a mistake that older compilers let pass is only a warning where that is asked for", () => {
  const text = "#version 450\nlayout(location = 0) in Block { int id; };\nvoid main() {}";
  assert.equal(outcomeOf(text, "frag").diagnostics[0].severity, "error");
  const { words, diagnostics } = outcomeOf(text, "frag", { lenient: true });
  assert.ok(words);
  assert.match(diagnostics[0].message, /cannot be interpolated/);
});

test("an extension that is lacking is named beside the errors that it may have caused", () => {
  const { diagnostics } = outcomeOf("#version 450\n#extension GL_EXT_scalar_block_layuot : enable\nvoid main() { x; }");
  assert.deepEqual(
    diagnostics.map(({ severity }) => severity),
    ["error", "warning"],
  );
  assert.match(diagnostics[1].help, /GL_EXT_scalar_block_layout/);
});
