import { isAbsolute, join, relative, sep } from "node:path";
import { InputError } from "./errors.ts";
import type { FileReader } from "./file-reader.ts";

/** Whether a path is a folder or lies in it, going by their names alone. */
export function contains(folder: string, path: string): boolean {
  const route = relative(folder, path);
  return route !== ".." && !route.startsWith(`..${sep}`) && !isAbsolute(route);
}

// The rest is for names from another machine: Windows ignores letter case, and macOS how an accent is composed.

/** Equal for two names that such a machine takes as one. */
export const foldName = (name: string): string => name.normalize("NFD").toUpperCase().toLowerCase();

/** Whether a name starts from the top of some disk, or from a user's home. */
export const isRooted = (name: string): boolean => /^([a-z]:|[\\/]|~[\\/]|file:)/i.test(name);

export const partsOf = (name: string): string[] =>
  name
    .replace(/^(file:[\\/]*)?[a-z]:/i, "")
    .split(/[\\/]/)
    .filter((part) => part !== "" && part !== ".");

/** The parts, then all but the first, and so on down to the last alone. */
export const tailsOf = (parts: readonly string[]): string[][] => parts.map((_, i) => parts.slice(i));

function allMatches(files: FileReader, folder: string, [part, ...rest]: readonly string[]): string[] {
  if (part === undefined) return [folder];
  const follow = (names: readonly string[]) => names.flatMap((name) => allMatches(files, join(folder, name), rest));
  if (part === "..") return follow([part]);
  const folded = foldName(part);
  const alike = (files.list?.(folder) ?? []).filter((name) => foldName(name) === folded);
  const exact = follow(alike.filter((name) => name === part));
  return exact.length > 0 ? exact : follow(alike.filter((name) => name !== part).sort());
}

/** The one file or folder that the parts of a name can mean, from a folder on. Throws if they can mean several. */
export function findPath(files: FileReader, folder: string, parts: readonly string[]): string | undefined {
  const [first, second] = allMatches(files, folder, parts);
  if (second === undefined) return first;
  throw new InputError(`"${parts.join("/")}" could be "${first}" or "${second}"`, { help: "spell it as one of them" });
}

/** Where a name points if it is taken as it stands, but for its backslashes. */
export function literalPath(folder: string, name: string): string {
  const portable = name.replaceAll("\\", "/");
  return isAbsolute(portable) ? portable : join(folder, portable);
}
