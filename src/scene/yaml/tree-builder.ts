import type { Span } from "../../base/diagnostic.ts";
import { Problems } from "../../base/problems.ts";
import { suggest } from "../../base/suggest.ts";
import { checkLimit } from "../limits.ts";
import { type Entry, type Mapping, type Tree, textOf } from "../tree.ts";

interface Anchor {
  readonly tree: Tree;
  /** The values in it, and its levels, with its own aliases expanded. */
  readonly size: number;
  readonly height: number;
}

/** What YAML means apart from its syntax: anchors, aliases, merge keys and unique keys. An alias shares its anchor's tree. */
export class TreeBuilder {
  readonly problems = new Problems();
  readonly #anchors = new Map<string, Anchor>();
  #size = 0;
  #copied = 0;
  #depth = 0;
  #deepest = 0;

  /** Reads a list or a map, one level down. */
  nested<T extends readonly unknown[]>(at: Span, read: () => T): T {
    checkLimit(++this.#depth, "levels of nesting", at);
    this.#deepest = Math.max(this.#deepest, this.#depth);
    const members = read();
    this.#size += members.length;
    this.#depth--;
    return members;
  }

  anchored(name: string | undefined, read: () => Tree): Tree {
    if (name === undefined) return read();
    const [sizeBefore, deepestBefore] = [this.#size, this.#deepest];
    this.#deepest = this.#depth;
    this.#anchors.delete(name);
    const tree = read();
    this.#anchors.set(name, { tree, size: this.#size - sizeBefore, height: this.#deepest - this.#depth });
    this.#deepest = Math.max(this.#deepest, deepestBefore);
    return tree;
  }

  alias(name: string, at: Span): Tree {
    const anchor = this.#anchors.get(name);
    if (!anchor) {
      const message = `no anchor named "${name}" is complete before this alias`;
      this.problems.add({ severity: "error", message, at, help: suggest(name, this.#anchors.keys()) });
      return { kind: "mapping", entries: [], at };
    }
    this.#size += anchor.size;
    this.#copied += anchor.size;
    this.#deepest = Math.max(this.#deepest, this.#depth + anchor.height);
    checkLimit(this.#copied, "values copied by aliases", at);
    checkLimit(this.#deepest, "levels of nesting", at);
    return anchor.tree;
  }

  mapping(at: Span, readPairs: () => readonly (readonly [key: Tree, value: Tree])[]): Mapping {
    const entries = new Map<string, Entry>();
    const merged: Tree[] = [];
    for (const [keyTree, value] of this.nested(at, readPairs)) {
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
