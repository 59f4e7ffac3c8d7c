import { dirname } from "node:path";
import type { Span } from "../../base/diagnostic.ts";
import { InputError, UnsupportedError } from "../../base/errors.ts";
import type { FileReader } from "../../base/file-reader.ts";
import { ALREADY_REPORTED, locate, type Problems } from "../../base/problems.ts";
import { suggest } from "../../base/suggest.ts";
import { pathFrom } from "../../scene/decode/text.ts";
import type { DataType, Layout } from "../script/data-type.ts";
import type { Pipeline, Sampler } from "../script/pipeline.ts";
import { quoted, type Scanner, type Word } from "../script/scanner.ts";
import type { ScriptShader } from "../script/shader.ts";
import type { Store } from "../script/store.ts";

const unquoted = ({ text, at }: Word): Word => ({ text: text.replace(/^"(.*)"$/, "$1"), at });

/** The things of one kind that a script has declared. */
export class Names<T> {
  readonly #noun: string;
  readonly #scanner: Scanner;
  /** One whose declaration has a mistake has no value. */
  readonly #entries = new Map<string, { readonly at: Span; value?: T }>();

  constructor(noun: string, scanner: Scanner) {
    this.#noun = noun;
    this.#scanner = scanner;
  }

  #readName(): Word {
    return unquoted(this.#scanner.word(`the name of a ${this.#noun}`));
  }

  /** Takes the next word as a new name, for what `read` then gives. */
  declare(read: (name: string) => T, name = this.#readName()): T {
    const earlier = this.#entries.get(name.text);
    if (earlier) {
      const notes = [{ message: "the other is here", at: earlier.at }];
      throw new InputError(`two ${this.#noun}s are named ${quoted(name)}`, { at: name.at, notes });
    }
    this.#entries.set(name.text, { at: name.at });
    const value = read(name.text);
    this.#entries.set(name.text, { at: name.at, value });
    return value;
  }

  has(name: string): boolean {
    return this.#entries.has(name);
  }

  /** What the next word names. */
  read(name = this.#readName()): T {
    const entry = this.#entries.get(name.text);
    if (entry?.value !== undefined) return entry.value;
    if (entry) throw ALREADY_REPORTED;
    const help = suggest(name.text, this.#entries.keys());
    throw new InputError(`no ${this.#noun} named ${quoted(name)} has been declared`, { at: name.at, help });
  }

  values(): T[] {
    return [...this.#entries.values()].flatMap(({ value }) => (value === undefined ? [] : [value]));
  }
}

/** What the readers of AmberScript's statements share. */
export interface Context {
  readonly scanner: Scanner;
  readonly problems: Problems;
  readonly files: FileReader;
  readonly virtualFiles: Names<Word>;
  readonly shaders: Names<ScriptShader>;
  readonly structs: Names<Readonly<Record<Layout, DataType>>>;
  readonly buffers: Names<Store>;
  readonly samplers: Names<Sampler>;
  readonly pipelines: Names<Pipeline>;
}

/** The file that the next word names, relative to the script. */
export function readFile({ scanner, files }: Context): { path: string; bytes: Uint8Array; at: Span } {
  const { text, at } = unquoted(scanner.word("a file's name"));
  const path = pathFrom(dirname(scanner.source.path), text);
  try {
    return { path, bytes: files.read(path), at };
  } catch (error) {
    throw locate(error, at);
  }
}

/** `on` or `off`. */
export const readSwitch = (scanner: Scanner) => scanner.choice("on or off", ["on", "off"]) === "on";

/** A statement that is refused as soon as it is met. */
export const lacking = (what: string) => (at: Span) => {
  throw new UnsupportedError(`${what} is not supported in scripts`, { at });
};
