// Compiling takes less than loading the compiler does, and this saves both.
import { contentHash } from "../../../base/content-hash.ts";
import type { Source } from "../../../base/diagnostic.ts";
import { RastrumError } from "../../../base/errors.ts";
import { codeFingerprint } from "../../../base/installation.ts";
import type { Includer } from "../../../glsl/compile.ts";
import { readCachedShader, writeCachedShader } from "../shader-cache.ts";

/** One `#include` that the preprocessor followed. */
export interface Inclusion {
  readonly name: string;
  readonly from: string;
  readonly inAngleBrackets: boolean;
  readonly found: Source;
}

/** An inclusion without its paths, so that an entry serves wherever the files are. Files are numbered as they come. */
type StoredInclusion = readonly [name: string, from: number, inAngleBrackets: boolean, file: number, hash: string];

const versioned = (key: string) => `${codeFingerprint()} ${key}`;

/** An entry is the number of words that its inclusions take as JSON, those words, and the SPIR-V. */
export function writeCachedGlsl(
  key: string,
  main: string,
  inclusions: readonly Inclusion[],
  words: Uint32Array,
  onDisk: boolean,
): void {
  const paths = [...new Set([main, ...inclusions.map(({ found }) => found.path)])];
  const stored = inclusions.map(({ name, from, inAngleBrackets, found }): StoredInclusion => {
    return [name, paths.indexOf(from), inAngleBrackets, paths.indexOf(found.path), contentHash(found.text)];
  });
  const json = Buffer.from(JSON.stringify(stored));
  const length = Math.ceil(json.length / 4);
  const entry = new Uint32Array(1 + length + words.length);
  entry[0] = length;
  new Uint8Array(entry.buffer, 4, 4 * length).fill(" ".charCodeAt(0)).set(json);
  entry.set(words, 1 + length);
  writeCachedShader(versioned(key), entry, onDisk && Boolean(codeFingerprint()));
}

/** The SPIR-V under a key, if each of its includes still finds what it found. */
export function readCachedGlsl(key: string, main: string, include: Includer, onDisk: boolean): Uint32Array | undefined {
  const entry = readCachedShader(versioned(key), onDisk && Boolean(codeFingerprint()));
  if (!entry) return undefined;
  const stored: StoredInclusion[] = JSON.parse(Buffer.from(entry.buffer, 4, 4 * entry[0]).toString());
  const paths = [main];
  try {
    for (const [name, from, inAngleBrackets, file, hash] of stored) {
      const { path, text } = include(name, paths[from], inAngleBrackets);
      if (!paths.includes(path)) paths.push(path);
      if (paths[file] !== path || contentHash(text) !== hash) return undefined;
    }
  } catch (error) {
    if (error instanceof RastrumError) return undefined;
    throw error;
  }
  return entry.slice(1 + entry[0]);
}
