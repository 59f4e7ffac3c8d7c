import assert from "node:assert/strict";
import { test } from "node:test";
import { Engine } from "../../src/render/engine.ts";
import { readIdentity } from "../../src/shader/debug/identity.ts";
import { openLog } from "../../src/shader/debug/log.ts";
import { positionOf } from "../../src/shader/debug/positions.ts";

const text = `buffers: { out: { size: 64 } }
shaders:
  cs:
    stage: compute
    glsl: |
      #version 460
      layout(local_size_x = 4) in;
      layout(binding = 0) buffer O { uint o[]; };
      void main() {
        o[gl_GlobalInvocationID.x] = 7 * gl_GlobalInvocationID.x;
      }
pipelines: { p: { compute: cs } }
descriptorSets: { s: { 0: { buffer: out } } }
commands:
  - bindPipeline: p
  - bindDescriptorSets: { descriptorSets: [s] }
  - dispatch: { groupCountX: 2 }
`;

const stores = {
  key: "stores",
  isOrdered: true,
  observe(subject) {
    const log = openLog(subject);
    return {
      instruction(frame, { name, offset, operands }, write) {
        if (name === "Store") log.write("step", offset, frame.value(operands[1]));
        return write();
      },
    };
  },
};

test("an instrument's entries have their line and invocation, and the log narrows and counts what it drops", async () => {
  const engine = new Engine({ cache: false });
  const logs = [];
  const { diagnostics } = await engine.run({ text }, { instruments: [stores] }, (job, program, session) => {
    for (const log of [{ wanted: () => [5] }, { limit: 3 }])
      logs.push(job.run(session.link(program.record(0), { log })).log);
  });
  await engine.close();
  assert.deepEqual(diagnostics, []);
  const [narrowed, bounded] = logs;
  const facts = ({ shader, offset, identity, words }) => [
    positionOf(shader, offset).line,
    readIdentity("compute", identity),
    ...words,
  ];
  assert.deepEqual(narrowed.entries.map(facts), [[10, { x: 5, y: 0, z: 0 }, 35]]);
  assert.deepEqual(
    bounded.entries.map(({ words }) => words[0]),
    [0, 7, 14],
  );
  assert.deepEqual([...bounded.dropped.values()], [5]);
});
