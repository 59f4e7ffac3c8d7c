// Builds dist/: `bun scripts/build.ts`. With --if-stale it makes the bundles alone, and only if the source has changed.
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { copyFileSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { basename, dirname, join } from "node:path";
import manifest from "../package.json" with { type: "json" };
import { isBundleFresh, STAMP } from "../src/base/fresh-bundle.ts";
import { type Bundle, CODE, codeFingerprint, packagePath } from "../src/base/installation.ts";
import { splitBundle } from "./split-bundle.ts";

const TYPES = "dist/types";
const SCHEMA = "dist/scene.schema.json";
const WORKER = "src/runtime/worker.ts";
/** Every run needs these packages, and Bun starts 3 ms sooner if they are in its bundle. */
const BUNDLED_PACKAGES = ["cac", "jsep"];
const EXTERNAL = ["bun:*", ...Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies })];

const NAGA = "node_modules/naga-wasm";

/**
 * naga-wasm runs on every Node that Rastrum does, but claims to need 24.12, and an install would warn of that. So the
 * bundles carry it, with one copy of its WebAssembly. It is also an optional dependency, for Bun to run the source.
 */
const sharedNaga: Bun.BunPlugin = {
  name: "shared naga",
  setup(build) {
    build.onLoad({ filter: /naga-wasm.dist.node\.js$/ }, ({ path }) => ({
      contents: readFileSync(path, "utf8").replace('"wasm/naga_bg.wasm"', '"../naga/naga_bg.wasm"'),
    }));
  },
};

/** Of contents and not of times, so that every installation of one version shares the caches. */
function hashCode(): string {
  const hash = createHash("sha256");
  const visit = (path: string) => {
    if (statSync(path).isDirectory()) for (const name of readdirSync(path).sort()) visit(`${path}/${name}`);
    else hash.update(`${path}\0`).update(readFileSync(path));
  };
  CODE.forEach(visit);
  return hash.digest("hex").slice(0, 32);
}

/** Nothing is minified: a generator's name keys the cache of kernels, and a fault's stack should be readable. */
function bundleInto(outdir: string, bundle: Bundle, { define, ...options }: Bun.BuildConfig) {
  return Bun.build({
    outdir,
    naming: { entry: `[name]${bundle.extension}`, chunk: "chunk-[hash].js" },
    define: { BUNDLE: JSON.stringify(bundle), ...define },
    plugins: [sharedNaga],
    ...options,
  });
}

/** CommonJS, the only kind of script that Bun takes bytecode for. What `import()` names runs on first use. */
async function bundleForBun(outdir: string, fingerprint: string, bytecode: boolean): Promise<void> {
  const script = (name: string, entry: string, ...plugins: Bun.BunPlugin[]) =>
    bundleInto(
      outdir,
      { fingerprint, extension: ".cjs" },
      {
        entrypoints: [entry],
        naming: `${name}.cjs`,
        plugins: [...plugins, sharedNaga],
        format: "cjs",
        bytecode,
        // A script that is marked as Bun's own is left out of the runtime's cache of bytecode.
        target: bytecode ? "bun" : "node",
        external: ["*/bundle.cjs", "*/rest.cjs", ...EXTERNAL.filter((each) => !BUNDLED_PACKAGES.includes(each))],
        // Bun would write out the address of the source on this machine.
        define: { "import.meta.url": "bundleUrl" },
        banner: '"use strict"; const bundleUrl = require("node:url").pathToFileURL(module.filename).href;',
      },
    );
  const { first, rest } = await splitBundle();
  await Promise.all([
    script("bundle", "src/bundle.ts", first),
    script("rest", "src/bundle.ts", rest),
    script("worker", WORKER),
  ]);
  writeFileSync(join(outdir, "child.cjs"), 'require("./bundle.cjs").startChild();\n');
  for (const name of BUNDLED_PACKAGES) copyFileSync(`node_modules/${name}/LICENSE`, join(outdir, `${name}.LICENSE`));
}

async function buildBundles(): Promise<void> {
  const stamp = codeFingerprint();
  const fingerprint = hashCode();
  mkdirSync("dist", { recursive: true });
  // Until the last line, the stamp fits no source.
  writeFileSync(STAMP, "");
  for (const path of readdirSync("dist").map((name) => `dist/${name}`)) {
    if (![STAMP, TYPES, SCHEMA].includes(path)) rmSync(path, { recursive: true });
  }
  const entrypoints = ["src/main.ts", "src/mod.ts", WORKER, "src/batch/process/child.ts"];
  await Promise.all([
    bundleForBun(`dist/bun-${Bun.version}`, fingerprint, true),
    bundleForBun("dist/bun", fingerprint, false),
    bundleInto(
      "dist/esm",
      { fingerprint, extension: ".js" },
      { entrypoints, target: "node", splitting: true, external: EXTERNAL },
    ),
  ]);
  mkdirSync("dist/naga");
  for (const path of ["dist/wasm/naga_bg.wasm", "LICENSE-MIT", "LICENSE-APACHE"]) {
    copyFileSync(join(NAGA, path), join("dist/naga", basename(path)));
  }
  if (stamp) writeFileSync(STAMP, stamp);
}

/** Only the declarations that the library's entry reaches are kept. */
function buildTypes(): void {
  const tsc = join(dirname(createRequire(import.meta.url).resolve("typescript/package.json")), "bin/tsc");
  rmSync(TYPES, { recursive: true, force: true });
  execFileSync(process.execPath, [tsc, "--project", "tsconfig.build.json"], { stdio: "inherit" });

  const RELATIVE_IMPORT = /"(\.[^"]*)\.ts"/g;
  const published = new Set([join(TYPES, "mod.d.ts")]);
  for (const path of published) {
    const text = readFileSync(path, "utf8");
    for (const [, name] of text.matchAll(RELATIVE_IMPORT)) published.add(join(dirname(path), `${name}.d.ts`));
    writeFileSync(path, text.replace(RELATIVE_IMPORT, '"$1.js"'));
  }
  for (const name of readdirSync(TYPES, { recursive: true, encoding: "utf8" })) {
    if (name.endsWith(".d.ts") && !published.has(join(TYPES, name))) rmSync(join(TYPES, name));
  }
}

process.chdir(packagePath("."));
if (!process.argv.includes("--if-stale")) {
  await buildBundles();
  buildTypes();
  writeFileSync(SCHEMA, execFileSync(process.execPath, ["src/main.ts", "schema"]));
} else if (!isBundleFresh()) await buildBundles();
