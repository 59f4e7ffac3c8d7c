import { basename, dirname, isAbsolute, join } from "node:path";
import { InputError } from "../../base/errors.ts";
import type { ModelFile } from "./geometry.ts";

interface Companion {
  readonly path: string;
  readonly bytes: Uint8Array;
}

/**
 * Reads a file that `referrer` names. Exporters write backslashes, and folders that only their own machine has, so a
 * file that is not where the name says is looked for beside the referrer.
 */
export function readCompanion({ files }: ModelFile, referrer: string, name: string): Companion {
  const portable = name.replaceAll("\\", "/");
  const named = isAbsolute(portable) ? portable : join(dirname(referrer), portable);
  let firstFailure: InputError | undefined;
  for (const path of new Set([named, join(dirname(referrer), basename(portable))])) {
    try {
      return { path, bytes: files.read(path) };
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      firstFailure ??= error;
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
