import { existsSync } from "node:fs";
import { decodeText } from "../base/decode-text.ts";
import { MAX_FILE_BYTES } from "../base/disk-reader.ts";
import { InputError, LimitError } from "../base/errors.ts";
import type { Input } from "../render/load-input.ts";

/** The input that an operand names: a file, or standard input for `-`. */
export async function readInput(operand: string): Promise<Input> {
  if (operand !== "-") return { file: operand, anywhere: true };
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of process.stdin) {
    size += chunk.length;
    if (size > MAX_FILE_BYTES) throw new LimitError(`standard input is past the file size limit of ${MAX_FILE_BYTES}`);
    chunks.push(chunk);
  }
  return { text: decodeText(Buffer.concat(chunks)), path: "<stdin>" };
}

/** Checks the path of a scene that a command is to write. `force` is given by a command that has that flag. */
export function checkNewScene(path: string, force?: boolean): void {
  if (!/\.ya?ml$/i.test(path)) throw new InputError(`a scene is a YAML file, but "${path}" does not end in .yaml`);
  if (force || !existsSync(path)) return;
  const help = force === undefined ? "give another name" : "give another name, or --force";
  throw new InputError(`"${path}" is already there`, { help });
}
