import { builtIn } from "./built-in.ts";

/**
 * For a loop that makes much garbage and never yields. Bun counts the device's memory as its own, and so lets twice as
 * much garbage pile up before it collects any: 130 MB in recording 100,000 draws. Other runtimes need no telling.
 */
export function collectYoungGarbage(): void {
  if (process.versions.bun) builtIn("bun:jsc").edenGC();
}
