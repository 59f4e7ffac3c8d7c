import { readdirSync, readFileSync, realpathSync, statSync } from "node:fs";
import { resolve } from "node:path";
import { InputError, LimitError, RastrumError } from "./errors.ts";
import type { FileReader } from "./file-reader.ts";
import { contains } from "./paths.ts";

/** The largest file that is read. */
export const MAX_FILE_BYTES = 2 ** 30;

/** Where reads may go, and who hears of them. */
export interface DiskReaderOptions {
  /** A folder that no read may leave, by `..`, an absolute path or a link. */
  readonly root?: string;
  /** Sees each file as it was read, with its absolute path. */
  readonly onRead?: (path: string, bytes: Uint8Array) => void;
}

const REASONS: Readonly<Record<string, string>> = {
  ENOENT: "there is no such file",
  ENOTDIR: "a part of its path is not a folder",
  EACCES: "permission is denied",
  ELOOP: "its links form a loop",
  ENAMETOOLONG: "its name is too long",
};

/** Reads users' files from the disk. */
export class DiskReader implements FileReader {
  /** The absolute path of each file asked for, missing ones too: a watcher waits for those. */
  readonly paths = new Set<string>();
  readonly #root?: { readonly given: string; readonly real: string };
  readonly #onRead: DiskReaderOptions["onRead"];

  constructor({ root, onRead }: DiskReaderOptions = {}) {
    this.#onRead = onRead;
    if (root !== undefined) this.#root = { given: resolve(root), real: explaining(root, () => realpathSync(root)) };
  }

  read(path: string): Uint8Array {
    return explaining(path, () => {
      const real = this.#confine(path);
      const status = statSync(real);
      // A pipe or a device could block for ever, or never end.
      if (!status.isFile()) throw new InputError(`cannot read "${path}": it is not a regular file`);
      if (status.size > MAX_FILE_BYTES) {
        throw new LimitError(`"${path}" has ${status.size} bytes, past the file size limit of ${MAX_FILE_BYTES}`);
      }
      const { buffer, byteOffset, byteLength } = readFileSync(real);
      const bytes = new Uint8Array(buffer, byteOffset, byteLength);
      this.#onRead?.(resolve(path), bytes);
      return bytes;
    });
  }

  list(folder: string): readonly string[] {
    try {
      return readdirSync(this.#confine(folder, false));
    } catch {
      return [];
    }
  }

  /** Reads a file that the user has named, which may lie outside the root. */
  readAnywhere(path: string): Uint8Array {
    this.paths.add(resolve(path));
    return new DiskReader({ onRead: this.#onRead }).read(path);
  }

  /** The name is checked before the disk is asked, so that a refusal does not tell what exists outside the root. */
  #confine(path: string, isDependency = true): string {
    const absolute = resolve(path);
    const root = this.#root;
    const refusal = () => new InputError(`"${path}" is outside the root folder "${root?.given}"`);
    if (root && !contains(root.given, absolute) && !contains(root.real, absolute)) throw refusal();
    if (isDependency) this.paths.add(absolute);
    if (!root) return absolute;
    const real = realpathSync(absolute);
    if (!contains(root.real, real)) throw refusal();
    return real;
  }
}

function explaining<T>(path: string, access: () => T): T {
  try {
    return access();
  } catch (error) {
    if (error instanceof RastrumError || !(error instanceof Error)) throw error;
    const reason = "code" in error ? REASONS[String(error.code)] : undefined;
    throw new InputError(`cannot read "${path}": ${reason ?? error.message}`);
  }
}
