import assert from "node:assert/strict";
import { after, test } from "node:test";
import { Engine } from "../../src/render/engine.ts";
import { inWorkspace } from "../support/workspace.ts";
import { dispatchScene, drawFiles, HEADER } from "./scenes.ts";

const [engine, other] = [new Engine({ threads: 1, target: "wasm" }), new Engine({ threads: 3 })];
after(() => Promise.all([engine.close(), other.close()]));

const render = (files, options, by = engine) =>
  inWorkspace(files, async ({ path }) => (await by.render({ file: path("scene.yaml") }, options)).report);
const said = ({ printed }) => printed.messages.map(({ message }) => message);

const COMPUTE = {
  "scene.yaml": dispatchScene(),
  "cs.comp": `${HEADER}layout(local_size_x = 2) in;
void main() {
  debugPrintfEXT("before %u", gl_GlobalInvocationID.x);
  barrier();
  if (gl_LocalInvocationIndex == 1) debugPrintfEXT("after %d", 0.5);
}`,
};

test("messages come invocation by invocation, with their lines, and a wrong format is a warning", async () => {
  const report = await render(COMPUTE);
  const facts = report.printed.messages.map(({ at, invocation, message }) => [at.line, invocation.x, message]);
  const half = `after ${0x3f000000}`;
  assert.deepEqual(facts, [
    [5, 0, "before 0"],
    [5, 1, "before 1"],
    [7, 1, half],
    [5, 2, "before 2"],
    [5, 3, "before 3"],
    [7, 3, half],
  ]);
  assert.deepEqual(
    report.diagnostics.map(({ severity, at }) => [severity, at.line]),
    [["warning", 7]],
  );
  assert.deepEqual(said(await render(COMPUTE, { invocation: [2] })), ["before 2"]);
});

test("too many messages are cut off at the same place, whatever the threads and the target", async () => {
  const files = drawFiles(
    `void main() { if (uv.x < 0.25) discard; debugPrintfEXT("%g", dFdx(uv.x)); color = vec4(1); }`,
    { size: 128 },
  );
  const [one, several] = [await render(files), await render(files, {}, other)];
  const facts = ({ printed }) => [
    printed.dropped,
    printed.messages.map(({ invocation, message }) => [invocation, message]),
  ];
  assert.deepEqual(facts(one), facts(several));
  assert.equal(one.printed.messages.length + one.printed.dropped, 96 * 128);
  assert.equal(one.printed.messages.length, 1024);
  assert.deepEqual(said(await render(files, { pixel: [127, 127] })), ["0.0078125"]);
  assert.deepEqual(said(await render(files, { pixel: [31, 0] })), []);
});

test("what an endless loop has printed is kept", async () => {
  const endless = `${HEADER}void main() { for (uint i = 0; i != 1; i += 2) debugPrintfEXT("%u", i); }`;
  const files = { "scene.yaml": dispatchScene(), "cs.comp": endless };
  const logs = [];
  const { report } = await inWorkspace(files, ({ path }) =>
    other.run({ file: path("scene.yaml") }, {}, (_, program, session) => {
      session.link(program.record(0), { log: { onTimeout: (log) => logs.push(log) } }).run({ timeoutSeconds: 0.3 });
    }),
  );
  assert.deepEqual([report.status, logs[0].entries.slice(0, 3).map(({ words }) => words[0])], ["aborted", [0, 2, 4]]);
});
