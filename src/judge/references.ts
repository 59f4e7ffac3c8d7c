import { existsSync } from "node:fs";
import { basename, dirname, relative, resolve, sep } from "node:path";
import { decodePicture } from "../assets/decode-picture.ts";
import { encodePng } from "../assets/encode-png.ts";
import type { Picture } from "../assets/picture.ts";
import type { DiskReader } from "../base/disk-reader.ts";
import { InputError } from "../base/errors.ts";
import { OutputFolder } from "../base/output-folder.ts";
import { amend, locate } from "../base/problems.ts";
import type { FileWriter } from "../base/write-file.ts";
import type { Expectation, ImageMatches } from "../commands/program.ts";

/** The way to a scene's golden pictures. */
export interface ReferenceStore {
  readonly files: DiskReader;
  readonly write: FileWriter;
  readonly root?: string;
}

/** The reference pictures of some expectations, by path. With `mayBeMissing`, one that is not there is left out. */
export async function readReferences(
  files: DiskReader,
  expectations: readonly Expectation[],
  mayBeMissing = false,
): Promise<Map<string, Picture>> {
  const references = new Map<string, Picture>();
  for (const { path, at } of expectations.filter((each) => each.kind === "matches")) {
    if (references.has(path)) continue;
    try {
      references.set(path, await decodePicture(files.read(path)));
    } catch (error) {
      // The reader notes a path only if it is allowed, and nothing may be told about any other.
      const isMissing = files.paths.has(resolve(path)) && !existsSync(path);
      if (isMissing && mayBeMissing) continue;
      const help = isMissing ? "to make it from the image, render with --update" : undefined;
      throw amend(error, (diagnostic) => ({ help, ...diagnostic, at }));
    }
  }
  return references;
}

/** Puts a picture in the place of an expectation's reference. A root folder confines this as it does reads. */
export async function replaceReference(
  { root, write }: ReferenceStore,
  { path, at }: ImageMatches,
  picture: Picture,
): Promise<void> {
  if (!/\.png$/i.test(path)) throw new InputError(`cannot update "${path}": its name does not end in .png`, { at });
  const name = root === undefined ? basename(path) : relative(root, path).replaceAll(sep, "/");
  try {
    new OutputFolder(root ?? dirname(path), write).write(name, await encodePng(picture, { mode: "small" }));
  } catch (error) {
    throw locate(error, at);
  }
}
