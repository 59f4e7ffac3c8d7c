#!/usr/bin/env node
// Bun runs the source. Node and Deno take no TypeScript from a package, so they run the build.
import { existsSync } from "node:fs";
import { fileURLToPath } from "node:url";

const source = new URL("../src/main.ts", import.meta.url);
const build = new URL("../dist/main.js", import.meta.url);

if (process.versions.bun) await import("../src/main.ts");
else if (existsSync(build)) await import("../dist/main.js");
else {
  // Bun installs from a git URL without building, and the first line of this file still asks for Node.
  const { spawnSync } = await import("node:child_process");
  const { status, error } = spawnSync("bun", [fileURLToPath(source), ...process.argv.slice(2)], { stdio: "inherit" });
  if (error) console.error("error: this copy of Rastrum is not built: install it with npm, or run it with Bun");
  process.exit(status ?? 3);
}
