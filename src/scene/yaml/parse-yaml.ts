import { type Document, parseDocument, type YAMLError } from "yaml";
import type { Diagnostic, Source } from "../../base/diagnostic.ts";
import { InputError } from "../../base/errors.ts";
import { position } from "../../base/position.ts";
import { QUOTE_HELP } from "../decode/split-values.ts";
import { checkLimit, limitError } from "../limits.ts";
import type { Tree } from "../tree.ts";
import { blankOut, findNumberLists, type NumberList } from "./number-lists.ts";
import { TreeBuilder } from "./tree-builder.ts";

/** Reads one YAML 1.2 or JSON document. */
export function parseYaml(source: Source): Tree {
  checkLimit(source.text.length, "characters in a scene", { source, offset: 0 });
  return parseAround(source, findNumberLists(source));
}

function parseAround(source: Source, lists: readonly NumberList[]): Tree {
  const start = { source, offset: 0 };
  const slowLength = lists.reduce((length, list) => length - (list.end - list.start), source.text.length);
  checkLimit(slowLength, "characters of YAML outside long lists of numbers", start);
  const document = parseText(blankOut(source.text, lists), source);
  const builder = new TreeBuilder(source, lists);
  const tree = builder.build(document.contents, start);
  if (builder.usedLists.size < lists.length)
    return parseAround(
      source,
      lists.filter((list) => builder.usedLists.has(list)),
    );
  builder.problems.throwIfAny();
  return tree;
}

function parseText(text: string, source: Source): Document.Parsed {
  let document: Document.Parsed;
  try {
    // The library's check for duplicate keys takes quadratic time; the tree builder has its own.
    document = parseDocument(text, { schema: "core", merge: false, uniqueKeys: false, prettyErrors: false });
  } catch (error) {
    throw error instanceof RangeError ? limitError("levels of nesting", { source, offset: 0 }) : error;
  }
  const overflow = document.errors.find(({ code }) => code === "RESOURCE_EXHAUSTION");
  if (overflow) throw limitError("levels of nesting", { source, offset: overflow.pos[0] });
  // What follows a syntax error is mostly its echo.
  const [first] = [...document.errors, ...document.warnings.filter(({ code }) => code === "TAG_RESOLVE_FAILED")];
  if (first) throw new InputError([explain(first, source)]);
  return document;
}

function explain({ code, message, pos }: YAMLError, source: Source): Diagnostic {
  const at = { source, offset: Math.min(pos[0], source.text.length) };
  const error = { severity: "error", at } as const;
  if (code === "MULTIPLE_DOCS") {
    return { ...error, message: "a scene is one YAML document, and a second starts here", help: "give each a file" };
  }
  const { text } = position(at);
  if (code === "TAB_AS_INDENT" || /^ *\t/.test(text)) {
    return { ...error, message: "YAML does not allow a tab as indentation", help: "indent with spaces" };
  }
  const help = /[[{].*\w\(.*[,[]|\] *[-+*/]/.test(text)
    ? QUOTE_HELP
    : /: *\{\w+\}\S|[[{].*\S\{\w+\}/.test(text)
      ? "put quotes around a path with {name} in it"
      : code === "BAD_DQ_ESCAPE"
        ? "put a path with backslashes in single quotes"
        : undefined;
  return { ...error, message: `invalid YAML: ${message[0].toLowerCase()}${message.slice(1)}`, help };
}
