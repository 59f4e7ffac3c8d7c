// Builds dist/ for the package: src/ as JavaScript, file for file, with type declarations and the JSON Schema.
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("../", import.meta.url));
const dist = join(root, "dist");
const tsc = join(dirname(createRequire(import.meta.url).resolve("typescript/package.json")), "bin/tsc");

rmSync(dist, { recursive: true, force: true });
execFileSync(process.execPath, [tsc, "--project", join(root, "tsconfig.build.json")], { stdio: "inherit" });

// Only the declarations that the library's entry reaches are kept, and they name the built files.
const RELATIVE_IMPORT = /"(\.[^"]*)\.ts"/g;
const published = new Set([join(dist, "mod.d.ts")]);
for (const path of published) {
  const text = readFileSync(path, "utf8");
  for (const [, name] of text.matchAll(RELATIVE_IMPORT)) published.add(join(dirname(path), `${name}.d.ts`));
  writeFileSync(path, text.replace(RELATIVE_IMPORT, '"$1.js"'));
}
for (const path of readdirSync(dist, { recursive: true }).map((name) => join(dist, name))) {
  if (path.endsWith(".d.ts") && !published.has(path)) rmSync(path);
}

const { sceneJsonSchema } = await import("../dist/scene/json-schema.js");
writeFileSync(join(dist, "scene.schema.json"), `${JSON.stringify(sceneJsonSchema(), undefined, 2)}\n`);
