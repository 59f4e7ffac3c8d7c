import { mkdirSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { InputError, LimitError, RastrumError } from "./errors.ts";

/** Puts a whole file in place, or leaves what was there. */
export type FileWriter = (path: string, contents: Uint8Array | string) => void;

const SHORTAGES: Readonly<Record<string, string>> = {
  ENOSPC: "the disk is full",
  EDQUOT: "the disk quota is used up",
  EFBIG: "the file is larger than the system allows",
};

const REASONS: Readonly<Record<string, string>> = {
  EACCES: "permission is denied",
  EPERM: "permission is denied",
  EROFS: "the disk is read-only",
  EISDIR: "a folder has that name",
  EEXIST: "a part of its path is not a folder",
  ENOTDIR: "a part of its path is not a folder",
  ENOENT: "a part of its path leads nowhere",
  ENAMETOOLONG: "its name is too long",
};

/** Runs a step of writing `path`, and puts what the system refuses into words. */
export function whileWriting<T>(path: string, step: () => T): T {
  try {
    return step();
  } catch (error) {
    if (error instanceof RastrumError || !(error instanceof Error)) throw error;
    const code = "code" in error ? String(error.code) : "";
    const Kind = code in SHORTAGES ? LimitError : InputError;
    throw new Kind(`cannot write "${path}": ${SHORTAGES[code] ?? REASONS[code] ?? error.message}`);
  }
}

/** How the names of a process's unfinished files begin. */
export function temporaryPrefix(pid: number): string {
  return `.rastrum-${pid}-`;
}

/** Writes under a temporary name and renames, which also replaces a link instead of following it. */
export function writeFile(path: string, contents: Uint8Array | string): void {
  whileWriting(path, () => {
    mkdirSync(dirname(path), { recursive: true });
    const temporary = join(dirname(path), `${temporaryPrefix(process.pid)}${Math.random().toString(36).slice(2)}.tmp`);
    try {
      writeFileSync(temporary, contents, { flag: "wx" });
      renameSync(temporary, path);
    } catch (error) {
      rmSync(temporary, { force: true });
      throw error;
    }
  });
}
