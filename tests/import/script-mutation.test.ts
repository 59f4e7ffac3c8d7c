import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { RastrumError } from "../../src/base/errors.ts";
import { formatDiagnostic } from "../../src/base/format-diagnostic.ts";
import { compileScene, loadScene, sceneFromTree } from "../../src/extensions/mod.ts";
import { importScript } from "../../src/import/import-script.ts";
import { printScene } from "../../src/import/print-scene.ts";
import { dice } from "../support/dice.ts";
import { checkScript, toolOf } from "./scripts.ts";

const RUNS = Math.max(Number(process.env.RASTRUM_FUZZ) || 0, 200);

const ODD_WORDS = [
  ...["", "0", "1", "3", "-1", "0.5", "-0.0", "65536", "4294967295", "1e39", "nan", "0x", "5%", "9".repeat(30)],
  ...[
    "END",
    "\n",
    "\\",
    "\\\n",
    "#",
    '"',
    "(",
    "[test]",
    "\n[test]\n",
    "\0",
    "\r",
    "__proto__",
    "constructor",
    "{x}",
    "null",
  ],
];

const OPTIONS = { files: { read: () => Uint8Array.of(1, 2, 3) }, cache: false };

/** Replaces, drops, repeats or moves a few words or lines. */
function mutate(text, random) {
  let mutated = text;
  for (let left = random.int(1, 3); left > 0; left--) {
    const parts = mutated.split(random.chance(0.75) ? /(?<=\s)(?=\S)|(?<=\S)(?=\s)/ : /(?<=\n)/);
    const replacement = random.pick([random.pick(ODD_WORDS), random.pick(parts), ""]);
    parts.splice(random.int(0, parts.length - 1), Number(random.chance(0.8)), replacement);
    mutated = parts.join("");
  }
  return random.chance(0.03) ? mutated.slice(0, random.int(0, mutated.length)) : mutated;
}

/** The result of `step`, or nothing if it is refused with a place for each mistake. */
async function unlessRefused(step) {
  try {
    return await step();
  } catch (error) {
    if (!(error instanceof RastrumError)) throw error;
    assert.ok(error.diagnostics.length > 0);
    for (const diagnostic of error.diagnostics) assert.match(formatDiagnostic(diagnostic), /^[^\n]*:\d+:\d+: /);
    return undefined;
  }
}

for (const [name, path] of [
  ["tour.amber", "a.amber"],
  ["tour.shader_test", "a.shader_test"],
  ["tour.shader_test", "a.vkscript"],
]) {
  test(`a mutated ${path} is refused at a line, or is as valid as the YAML that it is printed as`, async () => {
    const original = readFileSync(new URL(name, import.meta.url), "utf8");
    if (path !== "a.vkscript") await checkScript(original, path);
    let valid = 0;
    for (let seed = 1; seed <= RUNS; seed++) {
      const text = mutate(original, dice(seed));
      try {
        const tree = await unlessRefused(() => importScript({ path, text }, toolOf(path), OPTIONS));
        if (!tree) continue;
        const loads = [() => sceneFromTree(tree, OPTIONS), () => loadScene({ path, text: printScene(tree) }, OPTIONS)];
        const verdicts = [];
        for (const load of loads)
          verdicts.push(Boolean(await unlessRefused(async () => compileScene(await load(), OPTIONS))));
        assert.equal(verdicts[0], verdicts[1]);
        valid += Number(verdicts[0]);
      } catch (error) {
        throw new Error(`seed ${seed}:\n${text}`, { cause: error });
      }
    }
    assert.ok(valid > 0 && valid < RUNS);
  });
}
