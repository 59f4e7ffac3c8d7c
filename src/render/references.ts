import { existsSync } from "node:fs";
import { basename, dirname, relative, resolve, sep } from "node:path";
import { encodePng } from "../assets/encode-png.ts";
import type { Picture } from "../assets/picture.ts";
import { InputError } from "../base/errors.ts";
import { amend, locate } from "../base/problems.ts";
import type { Expectation, ImageMatches } from "../commands/program.ts";
import type { Job } from "./job.ts";
import { OutputFolder } from "./output-folder.ts";
import type { FileWriter } from "./write-file.ts";

/** The reference pictures of some expectations, by path. With `mayBeMissing`, one that is not there is left out. */
export async function readReferences(
  job: Job,
  expectations: readonly Expectation[],
  mayBeMissing = false,
): Promise<Map<string, Picture>> {
  const references = new Map<string, Picture>();
  for (const { path, at } of expectations.filter((each) => each.kind === "matches")) {
    if (references.has(path)) continue;
    const { decodePicture } = await import("../assets/decode-picture.ts");
    try {
      references.set(path, await decodePicture(job.files.read(path)));
    } catch (error) {
      // The reader notes a path only if it is allowed, and nothing may be told about any other.
      const isMissing = job.files.paths.has(resolve(path)) && !existsSync(path);
      if (isMissing && mayBeMissing) continue;
      const help = isMissing ? "to make it from the image, render with --update" : undefined;
      throw amend(error, (diagnostic) => ({ help, ...diagnostic, at }));
    }
  }
  return references;
}

/** Puts a picture in the place of an expectation's reference. A root folder confines this as it does reads. */
export async function replaceReference(
  { options: { root } }: Job,
  { path, at }: ImageMatches,
  picture: Picture,
  write: FileWriter,
): Promise<void> {
  if (!/\.png$/i.test(path)) throw new InputError(`cannot update "${path}": its name does not end in .png`, { at });
  const name = root === undefined ? basename(path) : relative(root, path).replaceAll(sep, "/");
  try {
    await new OutputFolder(root ?? dirname(path), write).write(name, await encodePng(picture, { mode: "small" }));
  } catch (error) {
    throw locate(error, at);
  }
}
