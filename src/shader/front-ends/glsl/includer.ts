import { dirname, isAbsolute, join, normalize } from "node:path";
import { decodeText } from "../../../base/decode-text.ts";
import { InputError, RastrumError } from "../../../base/errors.ts";
import type { FileReader } from "../../../base/file-reader.ts";
import type { Includer } from "../../../glsl/compile.ts";

/**
 * Looks beside the file that has the `#include`, then beside those that led to it, and then in each folder. For `<name>`,
 * the folders come first.
 */
export function includerFor(files: FileReader, folders: readonly string[]): Includer {
  const besideByFile = new Map<string, readonly string[]>();
  return (name, from, inAngleBrackets) => {
    const written = name.replaceAll("\\", "/");
    const beside = besideByFile.get(from) ?? [dirname(from)];
    const order = inAngleBrackets ? [...folders, ...beside] : [...beside, ...folders];
    const paths = new Set(order.map((folder) => (isAbsolute(written) ? normalize(written) : join(folder, written))));
    const reasons: string[] = [];
    for (const path of paths) {
      try {
        const text = decodeText(files.read(path));
        besideByFile.set(path, [...new Set([dirname(path), ...beside])]);
        return { path, text };
      } catch (error) {
        if (!(error instanceof RastrumError)) throw error;
        reasons.push(error.message);
      }
    }
    const help = "other folders are searched if the shader's `includePaths`, or -I, names them";
    throw new InputError(reasons.join("; "), { help });
  };
}
