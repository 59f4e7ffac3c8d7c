import { existsSync, readFileSync } from "node:fs";
import * as modules from "node:module";
import { cacheFolder } from "./environment.ts";
import { codeFingerprint, packagePath } from "./installation.ts";

/** The fingerprint that a checkout had when it was built. A package has none, since its source does not change. */
export const STAMP = "dist/source.stamp";

/** Whether `dist/` was built from the source as it is now. */
export function isBundleFresh(): boolean {
  const stamp = packagePath(STAMP);
  if (!existsSync(stamp)) return existsSync(packagePath("dist/bun"));
  return readFileSync(stamp, "utf8") === codeFingerprint();
}

/** Lets a runtime that can do so keep the bytecode of the modules that load from now on. It checks each against its source. */
export function cacheBytecode(): void {
  // Deno has a cache of its own, and may ask for permission to find ours.
  if ("Deno" in globalThis) return;
  try {
    const runtime: { builtinModules: unknown; enableCompileCache?(folder: string): unknown } = modules;
    runtime.enableCompileCache?.(cacheFolder("bytecode"));
  } catch {
    // A user without a cache folder only waits longer.
  }
}

/**
 * The exports of `src/bundle.ts`, if this is Bun and its bundle is fresh. Bytecode suits one version of Bun only, so any
 * other gets the plain script. Deno would gain nothing: it loads all that its entry might import before it runs a line.
 */
export function freshBundle<Exports>(): Exports | undefined {
  const { bun } = process.versions;
  if (!bun || !isBundleFresh()) return undefined;
  const [compiled, plain] = [`bun-${bun}`, "bun"].map((folder) => packagePath(`dist/${folder}/bundle.cjs`));
  return modules.createRequire(import.meta.url)(existsSync(compiled) ? compiled : plain);
}
