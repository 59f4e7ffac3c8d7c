// Seeded random scenes, on Rastrum and on lavapipe. RASTRUM_FUZZ=500 runs that many of each kind.

import assert from "node:assert/strict";
import { mkdtempSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";
import { Driver } from "../../bench/replay/driver.ts";
import { explainMissing, findManifest } from "../../bench/replay/installed-drivers.ts";
import { Replay } from "../../bench/replay/replay.ts";
import { formatDiagnostic } from "../../src/base/format-diagnostic.ts";
import { dice } from "../support/dice.ts";
import { compile } from "../support/render-scene.ts";
import { blendTrial } from "./blend-trial.ts";
import { coverageTrial } from "./coverage-trial.ts";
import { depthStencilTrial } from "./depth-stencil-trial.ts";
import { disagreement } from "./disagreement.ts";
import { geometryShaderTrial } from "./geometry-shader-trial.ts";
import { geometryTrial } from "./geometry-trial.ts";
import { samplingTrial } from "./sampling-trial.ts";
import { tessellationTrial } from "./tessellation-trial.ts";
import { vertexInputTrial } from "./vertex-input-trial.ts";

const TRIALS = [
  ["triangles cover the same samples", coverageTrial, 20],
  ["primitives are clipped and interpolated alike", geometryTrial, 20],
  ["depth and stencil tests have the same effects", depthStencilTrial, 16],
  ["colours are blended and stored alike", blendTrial, 48],
  ["vertices fetch the same attributes", vertexInputTrial, 32],
  ["patches are cut into the same triangles, lines and points", tessellationTrial, 6],
  ["geometry shaders draw to layers, views and viewports alike", geometryShaderTrial, 6],
  ["textures are sampled alike", samplingTrial, 24],
];

const manifest = findManifest("lavapipe");
const obstacle = !manifest && explainMissing("lavapipe");
if (obstacle) console.warn(`The comparison with lavapipe is skipped: ${obstacle}`);

/** Writes a scene where `rastrum render` and `bench/on-driver.ts` can run it. */
function keep(scene) {
  const path = join(mkdtempSync(join(tmpdir(), "rastrum-differential-")), "scene.json");
  const asText = (_, value) => (value instanceof Uint8Array ? btoa(String.fromCharCode(...value)) : value);
  writeFileSync(path, JSON.stringify({ ...scene, outputs: { "color.png": "color" } }, asText));
  return path;
}

const driver = obstacle ? undefined : new Driver(manifest, { robust: true });
for (const [behaviour, makeTrial, quickRuns] of TRIALS) {
  test(`${behaviour} as on lavapipe`, { skip: obstacle }, async () => {
    const runs = Number(process.env.RASTRUM_FUZZ || quickRuns);
    assert.ok(runs >= 1, "RASTRUM_FUZZ must be a number of runs");
    const faults = [];
    for (let seed = 1; seed <= runs; seed++) {
      const trial = makeTrial(dice(seed), driver);
      const fault = await disagreement(driver, trial);
      if (fault) faults.push(`seed ${seed}, ${keep(trial.scene)}: ${fault}`);
    }
    assert.ok(faults.length === 0, faults.join("\n"));
  });
}

test("the replayer names a command that it cannot replay, and its line", { skip: obstacle }, async () => {
  const program = await compile(`
queryPools: { clock: { queryType: timestamp, queryCount: 1 } }
commands:
  - resetQueryPool: { queryPool: clock }`);
  using replay = new Replay(driver, program);
  assert.throws(
    () => replay.record(program.record(0)),
    ({ diagnostics }) => /^scene.yaml:4:5: .*cannot replay resetQueryPool/.test(formatDiagnostic(diagnostics[0])),
  );
});
