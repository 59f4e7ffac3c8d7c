import { dirname, join } from "node:path";
import { InputError } from "../../base/errors.ts";
import { findPath, literalPath, partsOf, tailsOf } from "../../base/paths.ts";
import type { ModelFile } from "./geometry.ts";

interface Companion {
  readonly path: string;
  readonly bytes: Uint8Array;
}

/** Where people keep a model's pictures, when its files give their bare names. */
const USUAL_FOLDERS = ["textures", "texture", "tex", "maps", "images", "materials"];

/** Where a name may lead, likeliest first. Exporters write folders that only their own machine has. */
function* placesOf({ files, path: model }: ModelFile, referrer: string, name: string): Generator<string | undefined> {
  const parts = partsOf(name);
  const ways = [...tailsOf(parts), ...USUAL_FOLDERS.map((folder) => [folder, ...parts.slice(-1)])];
  yield literalPath(dirname(referrer), name);
  if (name.startsWith("/")) yield findPath(files, "/", parts);
  for (const way of parts.length > 0 ? ways : []) {
    for (const folder of new Set([dirname(referrer), dirname(model)])) {
      yield files.list ? findPath(files, folder, way) : join(folder, ...way);
    }
  }
}

/** Reads a file that `referrer` names. `spellings` are the ways in which to take the name, likeliest first. */
export function readCompanion(model: ModelFile, referrer: string, ...spellings: readonly string[]): Companion {
  let firstFailure: InputError | undefined;
  for (const name of new Set(spellings)) {
    for (const path of placesOf(model, referrer, name)) {
      try {
        if (path !== undefined) return { path, bytes: model.files.read(path) };
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        firstFailure ??= error;
      }
    }
  }
  throw firstFailure;
}

/** Runs a step that the model can be drawn without. Bad input becomes a warning. */
export function unlessUnreadable<Result>(model: ModelFile, what: string, step: () => Result): Result | undefined {
  try {
    return step();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const message = `${model.path} is drawn without ${what}: ${error.message}`;
    model.warnings.push({ ...error.diagnostics[0], severity: "warning", message });
    return undefined;
  }
}
