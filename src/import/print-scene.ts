import { Buffer } from "node:buffer";
import { Document, type Node, Pair, Scalar, type ScalarTag, YAMLMap, YAMLSeq } from "yaml";
import type { Span } from "../base/diagnostic.ts";
import { printable, printableJson } from "../base/printable.ts";
import type { Entry, Scalar as Leaf, Tree } from "../scene/tree.ts";

const WIDTH = 120;
const INDENT = 2;
/** In place of a column: inside brackets, where all is on one line. */
const IN_FLOW = -1;

type Path = readonly (string | number)[];

/** The comments that go with a key or a command. */
interface Remarks {
  readonly above?: string;
  readonly beside?: string;
}

/** Finds those of the value at a place. `previous` is the place of the command before, if this is a command. */
type Remarker = (at: Span, previous?: Span) => Remarks;

/** For a script: the line that a group of commands came from. */
const sourceLines: Remarker = ({ source: { text }, offset }, previous) =>
  previous && previous.offset !== offset
    ? { above: ` ${/^.*/.exec(text.slice(offset, offset + 100))?.[0].trim()}` }
    : {};

/** For a tree that was read from YAML with no `#` in its values: the comments that it had there. */
export const sourceComments: Remarker = ({ source: { text }, offset }) => {
  const start = text.lastIndexOf("\n", offset - 1) + 1;
  if (!/^[ -]*$/.test(text.slice(start, offset))) return {};
  return {
    above: /(?:^|\n) *#(.*)\r?\n$/.exec(text.slice(0, start))?.[1],
    beside: /^.* #(.*)/.exec(text.slice(offset))?.[1],
  };
};

/** A number or a list of them. The library would round a 64-bit integer, and give each number of a long list a line. */
class Numbers {
  readonly texts: string | readonly string[];

  constructor(texts: Numbers["texts"]) {
    this.texts = texts;
  }
}

const NUMBERS: ScalarTag = {
  tag: "!numbers",
  default: true,
  identify: (value) => value instanceof Numbers,
  resolve: (text) => text,
  stringify({ value }, { indent }) {
    const { texts } = value as Numbers;
    if (typeof texts === "string") return texts;
    const rows = `${texts.join(", ")},`.match(new RegExp(`\\S.{0,${Math.max(WIDTH - indent.length - 2, 40)}},`, "g"));
    return ["[", ...(rows ?? []), "]"].join(`\n${indent}`);
  },
};

// The library pads both kinds of bracket or neither, and scenes are written `{ extent: [8, 8] }`.
class PaddedMap extends YAMLMap {
  override toString(...[context, ...rest]: Parameters<YAMLMap["toString"]>): string {
    return super.toString(context && { ...context, flowCollectionPadding: " " }, ...rest);
  }
}

class TightList extends YAMLSeq {
  override toString(...[context, ...rest]: Parameters<YAMLSeq["toString"]>): string {
    return super.toString(context && { ...context, flowCollectionPadding: "" }, ...rest);
  }
}

const isFiniteNumber = (tree: Tree): tree is Leaf => tree.kind === "scalar" && Number.isFinite(tree.value);
const numberText = ({ value, spelling }: Leaf) => spelling ?? (Object.is(value, -0) ? "-0.0" : String(value));

function text(value: string): Scalar {
  const scalar = new Scalar(value);
  // Only double quotes have escapes. A `|` block must end with its last line.
  const needsEscapes = printable(value) !== value || printableJson(value) !== value;
  const isBlock = /^\n*[^\t\n].*\S\n$/s.test(value);
  if (needsEscapes || (value.includes("\n") && !isBlock)) scalar.type = Scalar.QUOTE_DOUBLE;
  return scalar;
}

function scalarNode(leaf: Leaf): Scalar {
  const { value } = leaf;
  if (value instanceof Uint8Array) return text(Buffer.from(value).toString("base64"));
  if (typeof value === "string") return text(value);
  return new Scalar(Number.isFinite(value) ? new Numbers(numberText(leaf)) : value);
}

/** What is left of `room` columns after the value is written on one line. The count stops below zero. */
function roomAfter(tree: Tree, room: number): number {
  if (tree.kind === "scalar") {
    const { value } = tree;
    if (value instanceof Uint8Array) return room - 2 * value.length;
    return String(value).includes("\n") ? -1 : room - String(value).length;
  }
  let left = room - 2;
  const members: readonly (Tree | Entry)[] = tree.kind === "list" ? tree.items : tree.entries;
  for (const member of members) {
    if (left < 0) break;
    left = "key" in member ? roomAfter(member.value, left - member.key.length - 4) : roomAfter(member, left - 2);
  }
  return left;
}

/** Chooses the style of each collection: on one line where it fits, but a line for each object and each command. */
class Layout {
  readonly #remarksAt: Remarker;

  constructor(remarksAt: Remarker) {
    this.#remarksAt = remarksAt;
  }

  /** `path` is the keys and indices that lead to the value, and `column` is where it begins. */
  node(tree: Tree, path: Path, column: number): Node {
    if (tree.kind === "scalar") return scalarNode(tree);
    const isSection = path.length <= 1 && tree.kind === "mapping";
    const isCommands = path.at(-1) === "commands" || (path.length === 2 && path[0] === "commandBuffers");
    const flow = column === IN_FLOW || (!isSection && !isCommands && roomAfter(tree, WIDTH - column) >= 0);
    if (tree.kind === "mapping") {
      const items = tree.entries.map((entry, i) => this.#pair(entry, path, flow, i));
      return Object.assign(new PaddedMap(), { flow, items });
    }
    const { items } = tree;
    if (!flow && items.length > 0 && items.every(isFiniteNumber)) return new Scalar(new Numbers(items.map(numberText)));
    const inner = flow ? IN_FLOW : isCommands ? WIDTH : INDENT * (path.length + 1);
    const nodes = items.map((item, i) => {
      const { above } = isCommands && !flow ? this.#remarksAt(item.at, (items[i - 1] ?? tree).at) : {};
      return Object.assign(this.node(item, [...path, i], inner), { commentBefore: above && printable(above) });
    });
    return Object.assign(new TightList(), { flow, items: nodes });
  }

  #pair({ key, value, at }: Entry, path: Path, isInFlow: boolean, index: number): Pair {
    const name = /^(0|[1-9]\d{0,9})$/.test(key) ? new Scalar(Number(key)) : text(key);
    const node = this.node(value, [...path, key], isInFlow ? IN_FLOW : INDENT * path.length + key.length + 2);
    // The remarks on a command's name are those of the command.
    const { above, beside } = isInFlow || typeof path.at(-1) === "number" ? {} : this.#remarksAt(at);
    const spaceBefore = index > 0 && (path.length === 0 || above !== undefined);
    return new Pair(
      Object.assign(name, { commentBefore: above, spaceBefore }),
      Object.assign(node, { comment: beside }),
    );
  }
}

/** A scene as YAML that reads back as the same tree. */
export function printScene(scene: Tree, remarksAt: Remarker = sourceLines): string {
  const document = new Document(undefined, { customTags: [NUMBERS] });
  document.contents = new Layout(remarksAt).node(scene, [], 0);
  return printableJson(document.toString({ lineWidth: 0, doubleQuotedAsJSON: true }));
}
