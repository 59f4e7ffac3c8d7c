import process from "node:process";
import { type Document, isAlias, isMap, isScalar, type ParsedNode, parseDocument, type YAMLError } from "yaml";
import type { Diagnostic, Source, Span } from "../../base/diagnostic.ts";
import { InputError } from "../../base/errors.ts";
import { position } from "../../base/position.ts";
import { limitError } from "../limits.ts";
import { QUOTE_HELP } from "../split-values.ts";
import type { Scalar, Tree } from "../tree.ts";
import { TreeBuilder } from "./tree-builder.ts";

/** What pasting leaves in a line, and the library blames on something else. */
const STRAYS = [
  { pattern: /^\s*```/, what: "a Markdown code fence", help: "remove this line" },
  { pattern: /^\s*\/[/*]/, what: "a comment in the style of C", help: "begin a comment with #" },
  {
    pattern: /(^ *|[:-])[\u00a0\u2007\u202f\u3000]/,
    what: "a no-break or wide space here",
    help: "type a plain space",
  },
];

/** The tags that make something else than a list or a map. */
const OTHER_COLLECTIONS = /:(omap|pairs|set)$/;

/** Reads all of YAML 1.2 with the library, and explains what is not YAML. */
export function readAnyYaml(source: Source): Tree {
  const builder = new TreeBuilder();
  const tree = convert(builder, parseText(source).contents, { source, offset: 0 });
  builder.problems.throwIfAny();
  return tree;
}

function convert(builder: TreeBuilder, node: ParsedNode | null, near: Span): Tree {
  if (!node) return { kind: "scalar", value: null, at: near };
  const at = { source: near.source, offset: node.range[0] };
  if (isAlias(node)) return builder.alias(node.source, at);
  if (node.tag && OTHER_COLLECTIONS.test(node.tag)) {
    const message = `the YAML tag ${node.tag.replace(/.*:/, "!!")} is not supported`;
    throw new InputError(message, { at, help: "remove it: a plain map keeps its order, and has no key twice" });
  }
  const inner = (child: ParsedNode | null) => convert(builder, child, at);
  return builder.anchored(node.anchor, () => {
    if (isScalar(node)) return scalar(node.value, node.source, at);
    if (isMap(node)) return builder.mapping(at, () => node.items.map(({ key, value }) => [inner(key), inner(value)]));
    return { kind: "list", items: builder.nested(at, () => node.items.map((item) => inner(item))), at };
  });
}

function scalar(value: unknown, spelling: string, at: Span): Scalar {
  if (value === null || typeof value === "number" || typeof value === "boolean") {
    return { kind: "scalar", value, spelling, at };
  }
  return { kind: "scalar", value: value instanceof Uint8Array ? value : spelling, at };
}

function parseText(source: Source): Document.Parsed {
  let document: Document.Parsed;
  // For each token the library looks for its debugging switches, which Deno allows only with --allow-env.
  const { env } = process;
  process.env = {};
  try {
    // The library's check for duplicate keys takes quadratic time; the tree builder has its own.
    document = parseDocument(source.text, { schema: "core", merge: false, uniqueKeys: false, prettyErrors: false });
  } catch (error) {
    throw error instanceof RangeError ? limitError("levels of nesting", { source, offset: 0 }) : error;
  } finally {
    process.env = env;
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
  // What makes a line one long word shows only where the next begins.
  const lines = [...source.text.slice(0, at.offset).matchAll(/^[ \t]*[^\s#].*$/gm)];
  const before = lines.findLast((line) => line.index + line[0].length < at.offset)?.index;
  for (const place of before === undefined ? [at] : [at, { source, offset: before }]) {
    const stray = STRAYS.find(({ pattern }) => pattern.test(position(place).text));
    if (stray) return { ...error, at: place, message: `YAML does not allow ${stray.what}`, help: stray.help };
  }
  return {
    ...error,
    message: `invalid YAML: ${message[0].toLowerCase()}${message.slice(1)}`,
    help: quotingHelp(code, text),
  };
}

/** For a line that would have been right with quotes, or with other ones. */
function quotingHelp(code: YAMLError["code"], line: string): string | undefined {
  const hasExpression = /[[{].*\w\(.*[,[]|\] *[-+*/]/.test(line);
  if (hasExpression) return QUOTE_HELP;
  const hasParamInPath = /: *\{\w+\}\S|[[{].*\S\{\w+\}/.test(line);
  if (hasParamInPath) return "put quotes around a path with {name} in it";
  return code === "BAD_DQ_ESCAPE" ? "put a path with backslashes in single quotes" : undefined;
}
