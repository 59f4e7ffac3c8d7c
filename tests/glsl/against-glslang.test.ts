// Random programs, compiled by Rastrum and by glslang, and both run. RASTRUM_FUZZ=500 tries 500 of them.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { compileToSpirv } from "../../src/glsl/compile.ts";
import { createShader } from "../../src/shader/create-shader.ts";
import { runWith } from "../shader/support/run-shader.ts";
import { dice, times } from "../support/dice.ts";
import { inWorkspace } from "../support/workspace.ts";
import { BUFFER_WORDS, INVOCATIONS, randomProgram } from "./support/random-program.ts";
import { flawOf, isInstalled } from "./support/tools.ts";

const PROGRAMS = Number(process.env.RASTRUM_FUZZ || 3);

function compileWithGlslang(text) {
  return inWorkspace({ "random.comp": text }, ({ path }) => {
    const done = spawnSync("glslangValidator", [
      "--target-env",
      "vulkan1.2",
      path("random.comp"),
      "-o",
      path("out.spv"),
    ]);
    assert.equal(done.status, 0, String(done.stdout));
    return new Uint32Array(new Uint8Array(readFileSync(path("out.spv"))).buffer);
  });
}

function resultsOf(words, seed) {
  const random = dice(seed);
  const noise = () => Float32Array.from(times(BUFFER_WORDS, () => (random.chance(0.2) ? 0 : random.real(-3, 3))));
  const buffers = [noise(), noise(), new Float32Array(BUFFER_WORDS), new Int32Array(BUFFER_WORDS)];
  const shader = createShader({ name: "random", words, specialization: new Map([[0, seed % 7]]) });
  const [, , floats, integers] = runWith(shader, INVOCATIONS, { count: INVOCATIONS, buffers }).buffers;
  return { floats: [...floats], integers: [...integers] };
}

test("random programs compute what glslang's modules do, to the last bit", {
  skip: !isInstalled("glslangValidator") || !isInstalled("spirv-val"),
}, async () => {
  for (let [seed, compared] = [1, 0]; compared < PROGRAMS; seed++) {
    assert.ok(seed < 4 * PROGRAMS + 8, "too few of glslang's modules are valid");
    const text = randomProgram(seed);
    const { words } = compileToSpirv({ path: "random.comp", text }, "compute", { positions: true });
    assert.equal(flawOf(words), undefined, `seed ${seed}`);
    const reference = await compileWithGlslang(text);
    // glslang mistypes some copies of structs that hold bools.
    if (flawOf(reference)) continue;
    compared++;
    const [ours, theirs] = [resultsOf(words, seed), resultsOf(reference, seed)];
    assert.ok(theirs.floats.some(Boolean) && theirs.integers.some(Boolean), "the program left no results");
    for (const [name, values] of Object.entries(ours)) {
      const at = values.findIndex((value, i) => !Object.is(value, theirs[name][i]));
      assert.equal(at, -1, `seed ${seed}: ${name}[${at}] is ${values[at]}, and with glslang ${theirs[name][at]}`);
    }
  }
});
