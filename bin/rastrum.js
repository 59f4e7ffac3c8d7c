#!/usr/bin/env node
// On Bun the source's entry picks the bundle. Node and Deno take no TypeScript from a package, so they run the build.
import { existsSync } from "node:fs";

const source = new URL("../src/main.ts", import.meta.url);
const build = new URL("../dist/esm/main.js", import.meta.url);

if (process.versions.bun) await import("../src/main.ts");
else if (existsSync(build)) await import("../dist/esm/main.js");
else {
  // Bun installs from a git URL without building, and the first line of this file still asks for Node.
  const [{ spawnSync }, { fileURLToPath }] = [await import("node:child_process"), await import("node:url")];
  const { status, error } = spawnSync("bun", [fileURLToPath(source), ...process.argv.slice(2)], { stdio: "inherit" });
  if (error) console.error("error: this copy of Rastrum is not built: install it with npm, or run it with Bun");
  process.exit(status ?? 3);
}
