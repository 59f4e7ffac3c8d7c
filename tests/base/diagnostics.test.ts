import assert from "node:assert/strict";
import { test } from "node:test";
import { formatDiagnostic } from "../../src/base/format-diagnostic.ts";
import { suggest } from "../../src/base/suggest.ts";

const errorAt = (text, offset, more = {}) => ({
  severity: "error",
  message: "bad",
  at: { source: { path: "a.yaml", text }, offset },
  ...more,
});

test("a message has the place, the line, a caret, notes, help and the rule", () => {
  const { at } = errorAt("one\r\ntwo: x\r\n", 0);
  const diagnostic = errorAt(at.source.text, 10, { notes: [{ message: "see", at }], help: "mend it", rule: "VUID-x" });
  const lines = [
    "a.yaml:2:6: error: bad",
    "    2 | two: x",
    "      |      ^",
    "  note: see, a.yaml:1",
    "  help: mend it",
    "  rule: VUID-x",
  ];
  assert.equal(formatDiagnostic(diagnostic), lines.join("\n"));
  assert.equal(formatDiagnostic({ severity: "warning", message: "odd" }), "warning: odd");
});

test("no control character of the user's reaches the terminal", () => {
  const nasty = "\x1b[2J\x07\x9b\r\u202e";
  const at = { source: { path: nasty, text: `${nasty}x` }, offset: 1 };
  const text = formatDiagnostic({
    severity: "error",
    message: nasty,
    at,
    notes: [{ message: nasty, at }],
    help: nasty,
  });
  assert.doesNotMatch(text.replaceAll("\n", ""), /[\p{Cc}\u202e]/u);
});

test("a long line is cut around the caret", () => {
  const [, line, caret] = formatDiagnostic(errorAt(`${"1,".repeat(5000)}X${",2".repeat(5000)}`, 10000)).split("\n");
  assert.ok(line.length < 160);
  assert.equal(line[caret.indexOf("^")], "X");
});

test("a suggestion is the nearest word, or else the choices", () => {
  assert.equal(suggest("qaud", ["quads", "quad", "squad"]), 'did you mean "quad"?');
  assert.equal(suggest("VERTEXCOUNT", ["vertexCount", "firstVertex"]), 'did you mean "vertexCount"?');
  assert.equal(suggest("banana", ["nearest", "linear"]), "use one of: nearest, linear");
  assert.equal(suggest("banana", []), undefined);
});
