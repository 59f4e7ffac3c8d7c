import * as modules from "node:module";
import { cacheFolder } from "../base/cache-folder.ts";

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
