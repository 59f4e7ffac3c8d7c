import { type Alias, isAlias, isMap, isScalar, type ParsedNode, type YAMLMap, type YAMLSeq } from "yaml";
import type { Source, Span } from "../../base/diagnostic.ts";
import { Problems } from "../../base/problems.ts";
import { suggest } from "../../base/suggest.ts";
import { checkLimit } from "../limits.ts";
import { type Entry, type Scalar, type Tree, textOf } from "../tree.ts";
import type { NumberList } from "./number-lists.ts";

interface Anchor {
  readonly tree: Tree;
  /** The values in it, and its levels, with its own aliases expanded. */
  readonly size: number;
  readonly height: number;
}

/** Turns the library's nodes into a tree, with aliases and merge keys resolved. An alias shares its anchor's tree. */
export class TreeBuilder {
  readonly problems = new Problems();
  /** Those that the library met where they were expected. */
  readonly usedLists = new Set<NumberList>();
  readonly #source: Source;
  readonly #lists: ReadonlyMap<number, NumberList>;
  readonly #anchors = new Map<string, Anchor>();
  #size = 0;
  #copied = 0;
  #deepest = 0;

  constructor(source: Source, lists: readonly NumberList[]) {
    this.#source = source;
    this.#lists = new Map(lists.map((list) => [list.start, list]));
  }

  build(node: ParsedNode | null, near: Span, depth = 0): Tree {
    if (!node) return { kind: "scalar", value: null, at: near };
    const at = { source: this.#source, offset: node.range[0] };
    if (isAlias(node)) return this.#alias(node, at, depth);
    checkLimit(depth, "levels of nesting", at);
    const [sizeBefore, deepestBefore] = [this.#size++, this.#deepest];
    this.#deepest = depth;
    const tree = isScalar(node)
      ? scalar(node.value, node.source, at)
      : isMap(node)
        ? this.#mapping(node, at, depth)
        : this.#list(node, at, depth);
    if (node.anchor) {
      this.#anchors.set(node.anchor, { tree, size: this.#size - sizeBefore, height: this.#deepest - depth });
    }
    this.#deepest = Math.max(this.#deepest, deepestBefore);
    return tree;
  }

  #alias({ source: name }: Alias, at: Span, depth: number): Tree {
    const anchor = this.#anchors.get(name);
    if (!anchor) {
      const message = `no anchor named "${name}" is complete before this alias`;
      this.problems.add({ severity: "error", message, at, help: suggest(name, this.#anchors.keys()) });
      return { kind: "mapping", entries: [], at };
    }
    this.#size += anchor.size;
    this.#copied += anchor.size;
    this.#deepest = Math.max(this.#deepest, depth + anchor.height);
    checkLimit(this.#copied, "values copied by aliases", at);
    checkLimit(this.#deepest, "levels of nesting", at);
    return anchor.tree;
  }

  /** The numbers that were read ahead, if the node is what stands in for them. */
  #numbers(offset: number, inline: boolean): readonly Tree[] | undefined {
    const list = this.#lists.get(offset);
    if (list?.inline !== inline) return undefined;
    this.usedLists.add(list);
    this.#size += list.items.length;
    return list.items;
  }

  #list(node: YAMLSeq.Parsed, at: Span, depth: number): Tree {
    const items =
      this.#numbers(at.offset, false) ??
      node.items.flatMap(
        (item) => (!node.flow && this.#numbers(item.range[0], true)) || this.build(item, at, depth + 1),
      );
    return { kind: "list", items, at };
  }

  #mapping(node: YAMLMap.Parsed, at: Span, depth: number): Tree {
    const entries = new Map<string, Entry>();
    const merged: Tree[] = [];
    for (const pair of node.items) {
      const keyTree = this.build(pair.key, at, depth + 1);
      const value = this.build(pair.value, keyTree.at, depth + 1);
      const key = textOf(keyTree) ?? (keyTree.kind === "scalar" ? keyTree.spelling : undefined);
      const first = entries.get(key ?? "");
      if (!key) {
        const help = "quote a value that starts with { or [, or that has a comma inside { }";
        this.problems.add({ severity: "error", message: "a key must be a name", at: keyTree.at, help });
      } else if (first) {
        const notes = [{ message: "the first is here", at: first.at }];
        this.problems.add({ severity: "error", message: `duplicate key "${key}"`, at: keyTree.at, notes });
      } else if (key === "<<") merged.push(value);
      else entries.set(key, { key, value, at: keyTree.at });
    }
    for (const base of merged.flatMap((value) => (value.kind === "list" ? value.items : value))) {
      if (base.kind !== "mapping") this.problems.add({ severity: "error", message: "<< can merge only maps", at });
      else for (const entry of base.entries) if (!entries.has(entry.key)) entries.set(entry.key, entry);
    }
    return { kind: "mapping", entries: [...entries.values()], at };
  }
}

function scalar(value: unknown, spelling: string, at: Span): Scalar {
  if (value === null || typeof value === "number" || typeof value === "boolean") {
    return { kind: "scalar", value, spelling, at };
  }
  return { kind: "scalar", value: value instanceof Uint8Array ? value : spelling, at };
}
