import { existsSync, mkdirSync, realpathSync } from "node:fs";
import { join, sep } from "node:path";
import { InputError } from "./errors.ts";
import { type FileWriter, whileWriting } from "./write-file.ts";

/** A folder that no write leaves, by `..` or through a link. It is made when the first file is written. */
export class OutputFolder {
  readonly path: string;
  readonly #write: FileWriter;
  readonly #spared = new Set<string>();

  constructor(path: string, write: FileWriter) {
    this.path = path;
    this.#write = write;
  }

  /** Refuses from now on to replace these files. */
  spare(paths: Iterable<string>): void {
    for (const path of paths) {
      try {
        this.#spared.add(realpathSync(path));
      } catch {
        // There is nothing to lose.
      }
    }
  }

  /** `name` is relative, with `/` between folders. */
  write(name: string, contents: Uint8Array): void {
    const path = join(this.path, name);
    if (this.#spared.has(whileWriting(path, () => this.#realPlace(name)))) {
      throw new InputError(`"${path}" is not written, because the scene reads that file`, {
        help: "rename the output, or choose another folder with --out",
      });
    }
    this.#write(path, contents);
  }

  /** Checks each folder on the way before the next is made, so that not even a folder appears outside. */
  #realPlace(name: string): string {
    mkdirSync(this.path, { recursive: true });
    const root = join(realpathSync(this.path), sep);
    const parts = name.split("/");
    let place = root;
    for (const [index, part] of parts.entries()) {
      place = join(place, part);
      const isFolder = index < parts.length - 1;
      const exists = isFolder && existsSync(place);
      if (exists) place = realpathSync(place);
      if (!join(place, sep).startsWith(root)) {
        throw new InputError(`"${name}" would land outside the folder "${this.path}"`, {
          notes: [{ message: `"${part}" leads to "${place}"` }],
        });
      }
      if (isFolder && !exists) mkdirSync(place, { recursive: true });
    }
    return place;
  }
}
