import { createRequire } from "node:module";

interface BuiltIns {
  "bun:jsc": { edenGC(): unknown };
  "node:crypto": typeof import("node:crypto");
  "node:worker_threads": typeof import("node:worker_threads");
  "node:zlib": typeof import("node:zlib");
}

/** One of the runtime's modules that take milliseconds to load, at the moment when synchronous code needs it. */
export function builtIn<Name extends keyof BuiltIns>(name: Name): BuiltIns[Name] {
  return process.getBuiltinModule?.(name) ?? createRequire(import.meta.url)(name);
}
