import { existsSync } from "node:fs";
import { InputError } from "../base/errors.ts";

/** Checks the path of a scene that a command is to write. `force` is given by a command that has that flag. */
export function checkNewScene(path: string, force?: boolean): void {
  if (!/\.ya?ml$/i.test(path)) throw new InputError(`a scene is a YAML file, but "${path}" does not end in .yaml`);
  if (force || !existsSync(path)) return;
  const help = force === undefined ? "give another name" : "give another name, or --force";
  throw new InputError(`"${path}" is already there`, { help });
}
