// A copy of the checkout is built, and then changed. `npm run test:package` tries the bundles on every runtime.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { cpSync, readFileSync, rmSync, statSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { fingerprintFiles } from "../../src/base/installation.ts";
import { inCacheFolder } from "../support/in-cache-folder.ts";
import { PROJECT, until } from "../support/run-cli.ts";
import { COVERING_SCENE } from "../support/small-scenes.ts";

const IN_SOURCE = 'console.log("from the source");\n';

test(
  "Bun runs the bundle for as long as it is fresh, with or without its bytecode",
  { skip: !process.versions.bun },
  () =>
    inCacheFolder({ "s.yaml": COVERING_SCENE }, async ({ folder, path, png, write }) => {
      for (const name of ["src", "scripts", "package.json"])
        cpSync(join(PROJECT, name), path(name), { recursive: true });
      symlinkSync(join(PROJECT, "node_modules"), path("node_modules"));
      const bun = (...args) =>
        execFileSync(process.execPath, args, { cwd: folder, env: process.env, encoding: "utf8" });
      const cli = readFileSync(path("src/cli/run-cli.ts"), "utf8");
      write("src/cli/run-cli.ts", `${cli}if (typeof BUNDLE === "undefined") ${IN_SOURCE}`);
      await until(() => fingerprintFiles([path("src"), path("package.json")], Date.now() - 100));

      const runsBundle = (out) => {
        const printed = bun("src/main.ts", "render", "s.yaml", "--threads", "2", "--out", out, "--quiet");
        assert.deepEqual([...png(`${out}/a.png`).data.subarray(0, 3)], [153, 153, 153]);
        return printed === "";
      };
      assert.equal(runsBundle("unbuilt"), false);
      bun("scripts/build.ts", "--if-stale");
      assert.equal(runsBundle("built"), true);

      const built = statSync(path("dist/bun/bundle.cjs")).mtimeMs;
      bun("scripts/build.ts", "--if-stale");
      assert.equal(statSync(path("dist/bun/bundle.cjs")).mtimeMs, built);

      rmSync(path(`dist/bun-${process.versions.bun}`), { recursive: true });
      assert.equal(runsBundle("other-bun"), true);
      write("src/report/new.ts", "");
      assert.equal(runsBundle("stale"), false);
    }),
);
