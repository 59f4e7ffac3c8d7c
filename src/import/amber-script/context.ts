import { dirname } from "node:path";
import type { Span } from "../../base/diagnostic.ts";
import { InputError, UnsupportedError } from "../../base/errors.ts";
import type { FileReader } from "../../base/file-reader.ts";
import { ALREADY_REPORTED, locate, type Problems } from "../../base/problems.ts";
import { suggest } from "../../base/suggest.ts";
import { pathFrom } from "../../scene/decode/text.ts";
import type { DataType, Layout } from "../script/data-type.ts";
import type { Pipeline, Sampler, Structure } from "../script/pipeline.ts";
import { nextIsNumber, readInteger } from "../script/scalars.ts";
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
  readonly bottomLevels: Names<Structure>;
  readonly topLevels: Names<Structure>;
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

/** Calls `read` for each item up to `END`, whichever lines they are on. After a mistake it still finds that end. */
export function readBlock(scanner: Scanner, opening: Span, read: () => unknown): void {
  try {
    while (scanner.nextLine()) {
      if (scanner.accept("END")) return;
      read();
    }
  } catch (error) {
    while (scanner.nextLine() && !scanner.accept("END")) scanner.word("a word");
    throw error;
  }
  throw new InputError("this has no END", { at: opening });
}

/**
 * Flags on the rest of the line, or if it has none, on the lines up to `END`. `flags` gives the scene's name for each
 * that has an effect. A number stands for those at its bits, counted from `firstBit`.
 */
export function readFlags(
  scanner: Scanner,
  flags: Readonly<Record<string, string | undefined>>,
  firstBit = 0,
): string[] {
  const given = new Set<string | undefined>();
  const names = Object.values(flags);
  const read = () => {
    if (nextIsNumber(scanner)) {
      const bits = readInteger(scanner, "flags", 0, 2 ** (firstBit + names.length) - 1) >> firstBit;
      for (const [i, name] of names.entries()) if ((bits >> i) & 1) given.add(name);
    } else given.add(scanner.lookUp("a flag", flags));
  };
  if (!scanner.peek()) readBlock(scanner, scanner.at, read);
  else while (scanner.peek() && !scanner.accept("END")) read();
  return [...given].filter((name) => name !== undefined);
}

/** A statement that is refused as soon as it is met. */
export const lacking = (what: string) => (at: Span) => {
  throw new UnsupportedError(`${what} is not supported in scripts`, { at });
};
