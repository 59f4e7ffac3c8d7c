import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { existsSync, readFileSync, rmSync, statSync } from "node:fs";
import { dirname, join, relative, sep } from "node:path";
import { test } from "node:test";
import { CODE, fingerprintFiles, packagePath } from "../../src/base/installation.ts";
import { assertNumbers } from "../support/assert-numbers.ts";
import { inCacheFolder } from "../support/in-cache-folder.ts";
import { PROJECT, runCli, until } from "../support/run-cli.ts";
import { COVERING_SCENE } from "../support/small-scenes.ts";

const SOURCE = join(PROJECT, "src");
const STATIC_IMPORT = /^(?:import|export) (?!type )[^;]*?from "([^"]+)"/gm;

/** The modules that some lead to: packages by their names, and ours by their paths under `src`. */
function reachedFrom(roots) {
  const reached = new Set(roots);
  for (const name of reached) {
    if (!name.endsWith(".ts")) continue;
    for (const [, target] of readFileSync(join(SOURCE, name), "utf8").matchAll(STATIC_IMPORT)) {
      const ours = relative(SOURCE, join(SOURCE, dirname(name), target)).replaceAll(sep, "/");
      reached.add(target.startsWith(".") ? ours : target);
    }
  }
  return [...reached];
}

test("the render command loads no other package than it always needs, and no slow module of the runtime", () => {
  const reached = reachedFrom(["main.ts", "cli/run-cli.ts", "cli/commands/render.ts"]);
  assert.ok(reached.includes("device/graphics/batch.ts"));
  const cheap = /\.ts$|^node:(buffer|fs|module|os|path|url)$/;
  assert.deepEqual(reached.filter((name) => !cheap.test(name)).sort(), ["cac", "jsep"]);
});

/** A process that starts just after an edit or a checkout keeps no kernels. */
function isCodeSettled() {
  // A process reckons its own start only roughly.
  return fingerprintFiles(CODE.map(packagePath), Date.now() - 100) !== undefined;
}

/** Three layers of 0.2 are 153 of 255. */
async function renderIn({ folder, png }, out, ...flags) {
  const { status, stderr } = await runCli(folder, ["render", "s.yaml", "--out", out, ...flags]);
  assert.deepEqual([status, stderr], [0, ""]);
  assert.deepEqual([...png(`${out}/a.png`).data.subarray(0, 3)], [153, 153, 153]);
}

test("kernels and reflections that several processes stored at once are used, and mended when damaged", () =>
  inCacheFolder({ "s.yaml": COVERING_SCENE }, async (workspace) => {
    const { list, path, write } = workspace;
    const entries = () =>
      ["kernels", "reflections"].flatMap((kind) => list(`cache/${kind}`).map((name) => `cache/${kind}/${name}`));
    const contents = () => entries().map((entry) => readFileSync(path(entry)));
    const writeTimes = () => entries().map((entry) => statSync(path(entry)).mtimeMs);

    await until(isCodeSettled);
    await Promise.all([renderIn(workspace, "a"), renderIn(workspace, "b")]);
    const [whole, written] = [contents(), writeTimes()];
    const assertWhole = () => assertNumbers(Buffer.concat(contents()), Buffer.concat(whole));
    await renderIn(workspace, "c");
    assert.deepEqual(writeTimes(), written);

    for (const [i, entry] of entries().entries()) {
      const flipped = whole[i].map((byte, at) => byte ^ Number(at === whole[i].length - 40));
      write(entry, i % 2 ? flipped : whole[i].subarray(0, -1));
    }
    await renderIn(workspace, "d");
    assertWhole();

    // Kernels are then generated from a shader whose reflection came from the disk.
    rmSync(path("cache/kernels"), { recursive: true });
    await renderIn(workspace, "e");
    assertWhole();
  }));

test("--no-cache leaves the cache folder alone, and one that cannot be made stops nothing", () =>
  inCacheFolder({ "s.yaml": COVERING_SCENE }, async (workspace) => {
    await renderIn(workspace, "a", "--no-cache");
    assert.equal(existsSync(workspace.path("cache")), false);
    workspace.write("cache", "a file");
    await renderIn(workspace, "b");
  }));
