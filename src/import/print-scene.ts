import { Buffer } from "node:buffer";
import type { Span } from "../base/diagnostic.ts";
import { printable, printableJson } from "../base/printable.ts";
import type { Entry, Scalar, Tree } from "../scene/tree.ts";

const WIDTH = 120;
const INDENT = "  ";

/** Texts that YAML reads back as they are, even inside brackets. */
const PLAIN = /^(?!(?:true|false|null)$)(?:[a-z_][\w./-]*|\d+\/\d+)$/i;

function quote(text: string): string {
  return PLAIN.test(text) ? text : printableJson(JSON.stringify(text));
}

const keyText = (key: string) => (/^(0|[1-9]\d{0,9})$/.test(key) ? key : quote(key));

function scalarText({ value, spelling }: Scalar): string {
  if (value instanceof Uint8Array) return `"${Buffer.from(value).toString("base64")}"`;
  if (typeof value === "string") return quote(value);
  if (typeof value !== "number" || spelling) return spelling ?? String(value);
  if (Number.isFinite(value)) return Object.is(value, -0) ? "-0.0" : String(value);
  return Number.isNaN(value) ? ".nan" : value > 0 ? ".inf" : "-.inf";
}

/** The value on one line, if it takes no more than `room` columns. */
function inline(tree: Tree, room: number): string | undefined {
  if (tree.kind === "scalar") {
    const text = scalarText(tree);
    return text.length <= room && !String(tree.value).includes("\n") ? text : undefined;
  }
  const members: readonly (Tree | Entry)[] = tree.kind === "list" ? tree.items : tree.entries;
  const brackets = tree.kind === "list" ? ["[", "]"] : members.length > 0 ? ["{ ", " }"] : ["{", "}"];
  let text = "";
  for (const member of members) {
    text += `${text && ", "}${"key" in member ? `${keyText(member.key)}: ` : ""}`;
    const part = inline("key" in member ? member.value : member, room - text.length - 2 * brackets[0].length);
    if (part === undefined) return undefined;
    text += part;
  }
  return brackets[0] + text + brackets[1];
}

/** A text of several lines as a `|` block, if that holds it exactly. */
function literalBlock(text: string, indent: string): string | undefined {
  if (!/\S\n$/.test(text.slice(-2)) || /^\n*\t|[\u2028\u2029\ufeff]/.test(text) || printable(text) !== text)
    return undefined;
  const header = /^\n* /.test(text) ? `|${INDENT.length}` : "|";
  return ` ${header}\n${text.slice(0, -1).replace(/^(?=[^\n])/gm, indent)}`;
}

function wrappedList(items: readonly Scalar[], indent: string): string {
  const lines: string[] = [];
  let line = "";
  for (const item of items) {
    const text = `${scalarText(item)},`;
    if (line && indent.length + line.length + text.length >= WIDTH) {
      lines.push(line);
      line = text;
    } else line += (line && " ") + text;
  }
  return ` [\n${[...lines, line].map((each) => indent + each).join("\n")}\n${indent}]`;
}

/** The line that a value came from. */
function origin({ source: { text }, offset }: Span): string {
  return printable(/^.{0,100}/.exec(text.slice(offset, offset + 100))?.[0] ?? "").trim();
}

/** What follows `key:` or `-`, which ends at `column`. Lines of its own start with `indent`. */
function block(tree: Tree, indent: string, column: number, key = ""): string {
  const flow = key === "commands" ? undefined : inline(tree, WIDTH - column - 1);
  if (flow !== undefined) return ` ${flow}`;
  if (tree.kind === "scalar") {
    return (typeof tree.value === "string" && literalBlock(tree.value, indent)) || ` ${scalarText(tree)}`;
  }
  if (tree.kind === "mapping") return tree.entries.map((entry) => `\n${entryText(entry, indent)}`).join("") || " {}";
  const { items } = tree;
  if (items.length === 0) return " []";
  if (key !== "commands" && items.every((item) => item.kind === "scalar")) return wrappedList(items, indent);
  const inner = indent + INDENT;
  const lines = items.map((item, i) => {
    const isCommand = key === "commands";
    const comment = isCommand && item.at.offset !== (items[i - 1] ?? tree).at.offset && origin(item.at);
    const text = block(item, inner, isCommand && item.kind === "mapping" ? WIDTH : inner.length);
    const rest = item.kind === "mapping" ? text.replace(`\n${inner}`, " ") : text;
    return `${comment ? `\n${indent}# ${comment}` : ""}\n${indent}-${rest}`;
  });
  return lines.join("");
}

function entryText({ key, value }: Entry, indent: string): string {
  const start = `${indent}${keyText(key)}:`;
  const isSection = indent === "" && value.kind === "mapping";
  return start + block(value, indent + INDENT, isSection ? WIDTH : start.length, key);
}

/** A scene as YAML that reads back as the same tree. A comment before each group of commands quotes its source. */
export function printScene(scene: Tree): string {
  const sections = scene.kind === "mapping" ? scene.entries : [];
  return sections.map((section) => `${entryText(section, "")}\n`).join("\n") || "{}\n";
}
