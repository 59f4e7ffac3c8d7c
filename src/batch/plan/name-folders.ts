import { dirname, extname, relative, resolve, sep } from "node:path";
import { contains } from "../../base/paths.ts";

const LONGEST_VARIANT = 120;

/** Some file systems tell apart neither capitals nor the two ways to spell an accent. */
const folded = (name: string) => name.normalize().toLowerCase();

function parentsOf(name: string): string[] {
  const parts = name.split("/");
  return parts.slice(1).map((_, i) => parts.slice(0, i + 1).join("/"));
}

/** Gives each name once, with a number where it is taken. */
class Names {
  readonly #taken: Set<string>;
  readonly #lastNumbers = new Map<string, number>();

  constructor(taken: Iterable<string> = []) {
    this.#taken = new Set(taken);
  }

  claim(wanted: string): string {
    let name = wanted;
    for (let number = this.#lastNumbers.get(folded(wanted)) ?? 1; this.#taken.has(folded(name)); ) {
      name = `${wanted}~${++number}`;
      this.#lastNumbers.set(folded(wanted), number);
    }
    this.#taken.add(folded(name));
    return name;
  }
}

function commonFolder(folders: readonly string[]): string {
  let common = resolve(folders[0]);
  for (const folder of folders) {
    while (!contains(common, folder) && common !== dirname(common)) common = dirname(common);
  }
  return common;
}

/** A file's path from the common folder, without its extension unless that tells it from another file or a folder. */
function nameFiles(files: readonly string[], bases: readonly string[]): Map<string, string> {
  const common = commonFolder(bases);
  // A path on another drive stays absolute, and a leading dot could make a name that is hidden, or means the parent.
  const paths = files.map((file) =>
    relative(common, file)
      .replaceAll(sep, "/")
      .replaceAll(":", "")
      .replace(/(^|\/)\./g, "$1_"),
  );
  const stems = paths.map((path) => path.slice(0, path.length - extname(path).length));
  const parents = new Set(paths.flatMap(parentsOf).map(folded));
  const uses = new Map<string, number>();
  for (const stem of stems.map(folded)) uses.set(stem, (uses.get(stem) ?? 0) + 1);
  const isClear = (stem: string) => uses.get(folded(stem)) === 1 && !parents.has(folded(stem));
  const names = new Names(parents);
  return new Map(files.map((file, i) => [file, names.claim(isClear(stems[i]) ? stems[i] : paths[i])]));
}

/**
 * A folder for each job, such that none is or holds another. `variant` tells apart the jobs of one file, and `bases` are
 * the folders in which the files were looked for.
 */
export function nameFolders(jobs: readonly { file: string; variant: string }[], bases: readonly string[]): string[] {
  const counts = new Map<string, number>();
  for (const { file } of jobs) counts.set(file, (counts.get(file) ?? 0) + 1);
  const stems = nameFiles([...counts.keys()], bases);
  const names = new Names();
  return jobs.map(({ file, variant }) => {
    const safe = variant
      .replace(/[[\] ]/g, "")
      .replace(/[^\w=,.+-]|\.$/g, "_")
      .slice(0, LONGEST_VARIANT);
    const isAlone = counts.get(file) === 1 && !safe;
    return names.claim(`${stems.get(file)}${isAlone ? "" : `/${safe || "default"}`}`);
  });
}
