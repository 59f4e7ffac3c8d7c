#!/usr/bin/env node
// Node and Deno take no TypeScript from a package, so they run the build. On Bun the source's entry picks the bundle.
import { existsSync } from "node:fs";
import { fileURLToPath } from "node:url";

const { bun } = process.versions;
const [source, build, compiled, stamp] = [
  "src/main.ts",
  "dist/esm/main.js",
  `dist/bun-${bun}/bundle.cjs`,
  "dist/source.stamp",
].map((path) => fileURLToPath(new URL(`../${path}`, import.meta.url)));

// An installed package has no stamp, and is never stale. Not loading the entry saves it a twentieth of a small run.
if (bun && existsSync(compiled) && !existsSync(stamp)) {
  process.exit(await import.meta.require(compiled).runCli(process.argv.slice(2)));
} else if (bun) await import("../src/main.ts");
else if (existsSync(build)) await import("../dist/esm/main.js");
else {
  // Bun installs from a git URL without building, and the first line of this file still asks for Node.
  const { spawnSync } = await import("node:child_process");
  const { status, error } = spawnSync("bun", [source, ...process.argv.slice(2)], { stdio: "inherit" });
  if (error) console.error("error: this copy of Rastrum is not built: install it with npm, or run it with Bun");
  process.exit(status ?? 3);
}
