// The package's entry on Bun: the library from the bundle if that is fresh, and otherwise from the source.
import { createRequire } from "node:module";
import { freshBundle } from "./base/fresh-bundle.ts";

const library: typeof import("./mod.ts") = freshBundle() ?? createRequire(import.meta.url)("./mod.ts");

export const { createRenderer, render, SceneError } = library;
