import { isAbsolute, join } from "node:path";
import type { Span } from "../../base/diagnostic.ts";
import { InputError } from "../../base/errors.ts";
import { locate } from "../../base/problems.ts";
import { suggest } from "../../base/suggest.ts";
import { checkLimit } from "../limits.ts";
import { NAMED_SECTIONS, type NamedSection, type Scope } from "../scope.ts";
import { constant, derived, settled } from "../staged.ts";
import { textOf } from "../tree.ts";
import { type Decoder, expected, mapped } from "./decoder.ts";

/** A text as it is written. */
export const text: Decoder<string> = {
  compile(tree) {
    const value = textOf(tree);
    if (value !== undefined) return constant(value);
    throw expected("a text", tree, tree.kind === "mapping" ? "quote a text that starts with {" : undefined);
  },
  schema: () => ({ type: ["string", "number", "boolean"] }),
  label: () => "text",
};

/** Replaces each `{name}` with that param's text, and leaves `{frame}` for later. */
export function fillIn(template: string, texts: Scope["texts"], at: Span): string {
  let length = template.length;
  return template.replace(/\{(?!frame\})([^{}]+)\}/g, (_, name: string) => {
    const value = texts.get(name);
    if (value === undefined) {
      throw new InputError(`{${name}} is not a param`, { at, help: suggest(name, [...texts.keys(), "frame"]) });
    }
    length += value.length;
    checkLimit(length, "characters in an expression", at);
    return value;
  });
}

/** Replaces each `{frame}` with the number, in at least four digits. */
export function withFrame(name: string, frame: number): string {
  return name.replaceAll("{frame}", String(frame).padStart(4, "0"));
}

/** A text in which `{name}` stands for a param and `{frame}` for the frame. */
const template: Decoder<string> = {
  ...text,
  compile(tree, scope) {
    const filled = fillIn(settled(text.compile(tree, scope)), scope.texts, tree.at);
    const frame = filled.includes("{frame}") && scope.variables.get("frame");
    return frame ? derived([frame], (moment) => withFrame(filled, Number(frame.get(moment)))) : constant(filled);
  },
};

/** Where a path leads that was written in a file of `folder`, with either kind of slash. */
export function pathFrom(folder: string, written: string): string {
  const slashed = written.replaceAll("\\", "/");
  return isAbsolute(slashed) ? slashed : join(folder, slashed);
}

/** A file's path, as the file reader takes it. */
export const path: Decoder<string> = {
  ...mapped(template, (written, _, { folder }) => pathFrom(folder, written)),
  label: () => "path",
};

/** A file's contents, and the place that names it. */
export interface LoadedFile {
  readonly path: string;
  readonly bytes: Uint8Array;
  readonly at: Span;
}

/** A path, whose file is read at once. */
export const file: Decoder<LoadedFile> = mapped(path, (resolved, at, { files }) => {
  try {
    return { path: resolved, bytes: files.read(resolved), at };
  } catch (error) {
    throw locate(error, at);
  }
});

/** Bytes, in base64 unless the tree holds them as they are. */
export const binary: Decoder<Uint8Array> = {
  compile(tree, scope) {
    if (tree.kind === "scalar" && tree.value instanceof Uint8Array) return constant(tree.value);
    try {
      return constant(Uint8Array.from(atob(settled(text.compile(tree, scope))), (byte) => byte.charCodeAt(0)));
    } catch {
      throw expected("base64", tree);
    }
  },
  schema: () => ({ type: "string", contentEncoding: "base64" }),
  label: () => "base64",
};

/** The name of an entry in one of `sections`. */
export function nameIn(...named: NamedSection[]): Decoder<string> {
  const sections = named.map((section) => (typeof section === "string" ? section : section.key));
  const noun = named
    .map((section) => (typeof section === "string" ? NAMED_SECTIONS[section] : section.noun))
    .join(" or ");
  return {
    compile(tree, { names, texts }) {
      const written = textOf(tree);
      if (written === undefined) throw expected(`the name of a ${noun}`.replace(/ a (?=[ai])/, " an "), tree);
      const has = (section: string, name: string) => names.get(section)?.has(name);
      const isKnown = (name: string) => sections.some((section) => has(section, name));
      const name = isKnown(written) ? written : fillIn(written, texts, tree.at);
      if (isKnown(name)) return constant(name);
      const elsewhere = [...names.keys()].find((section) => has(section, name));
      const help = elsewhere
        ? `"${name}" is one of the ${elsewhere}`
        : suggest(
            name,
            sections.flatMap((section) => [...(names.get(section) ?? [])]),
          );
      throw new InputError(`no ${noun} is named "${name}"`, {
        at: tree.at,
        help: help ?? `declare it under ${sections[0]}`,
      });
    },
    schema: text.schema,
    label: () => noun,
  };
}

/** One of the `buffers`, or a stream of a mesh. */
export const bufferName = nameIn("buffers");
/** One of the `images`. */
export const imageName = nameIn("images");
