// The same pixels everywhere: every example and benchmark scene, on each runtime and target, with one thread and three.
import assert from "node:assert/strict";
import { test } from "node:test";
import { hashOutputs, readPins, SCENES } from "./pins.mjs";

// Node takes no TypeScript, so it tries the build, and `npm run test:node` generates the assets for it.
const runsSource = process.versions.bun || process.versions.deno;
if (runsSource) await import("../../bench/generate-assets.ts");
const { createRenderer } = await import(runsSource ? "../../src/mod.ts" : "../../dist/esm/mod.js");

const pins = readPins();
const ADVICE = "if that is meant, look at the pictures and run `npm run pixels:renew`";

test("the pinned scenes are those that exist", () => assert.deepEqual(Object.keys(pins), SCENES, ADVICE));

const processor = runsSource && (await import("../../src/runtime/hosts/x64-processor.ts")).x64Processor();
const targets = processor?.instructionSets ? ["wasm", "x64"] : ["wasm"];

for (const [target, threads] of targets.flatMap((target) => [1, 3].map((threads) => [target, threads]))) {
  test(`every scene has its pinned pixels on ${target}, with ${threads} thread(s)`, async () => {
    const renderer = createRenderer({ target, threads });
    const moved = [];
    try {
      for (const scene of SCENES) {
        if (JSON.stringify(await hashOutputs(renderer, scene)) !== JSON.stringify(pins[scene])) moved.push(scene);
      }
    } finally {
      await renderer.close();
    }
    assert.deepEqual(moved, [], `the pixels of ${moved.join(", ")} have moved; ${ADVICE}`);
  });
}
