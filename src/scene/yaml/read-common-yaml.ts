import type { Source } from "../../base/diagnostic.ts";
import type { Tree } from "../tree.ts";
import { Scanner, UNCOMMON } from "./scanner.ts";
import { TreeBuilder } from "./tree-builder.ts";

const ANCHOR = /&([\w-]+)(?=[ \r\n])/y;
const ALIAS = /\*([\w-]+)(?=[ \r\n,\]}]|$)/y;
const COLON = / *:(?=[ \r\n]|$)/y;
/** YAML allows a key without `?` 1024 characters. */
const LONGEST_KEY = 1000;

class Reader {
  readonly builder = new TreeBuilder();
  readonly #scanner: Scanner;

  constructor(source: Source) {
    this.#scanner = new Scanner(source);
  }

  document(): Tree {
    const scanner = this.#scanner;
    if (scanner.foresees(/\r(?!\n)|\ufeff/g)) throw UNCOMMON;
    scanner.skip();
    if (scanner.column === 0 && scanner.match(/---(?=\r?\n)/y)) scanner.skip();
    if (scanner.foresees(/^(?:---|\.\.\.)/gm)) throw UNCOMMON;
    const tree = this.#block(-1, true);
    if (tree.kind !== "mapping" || scanner.next !== undefined) throw UNCOMMON;
    return tree;
  }

  /** The value that starts here. Like all that read block values, it stops at the start of the next line's content. */
  #block(parentIndent: number, mayNest: boolean): Tree {
    const scanner = this.#scanner;
    const { column, offset } = scanner;
    if (mayNest && scanner.seesIndicator("-")) return this.#blockList(column);
    const tree = scanner.next === "|" ? scanner.literal(parentIndent) : this.#inline(parentIndent, 0);
    if (mayNest && scanner.match(COLON)) {
      scanner.offset = offset;
      return this.#blockMapping(column);
    }
    if (!scanner.skip()) throw UNCOMMON;
    return tree;
  }

  /** What follows the `-` or the `:` of a collection that is indented by `indent`. */
  #member(indent: number, inMapping: boolean): Tree {
    const scanner = this.#scanner;
    const { at } = scanner;
    let onNewLine = scanner.skip();
    const anchor = onNewLine ? undefined : scanner.match(ANCHOR)?.[1];
    if (anchor) onNewLine = scanner.skip();
    if (anchor && scanner.next === "*") throw UNCOMMON;
    return this.builder.anchored(anchor, () => {
      if (!onNewLine) return this.#block(indent, !inMapping && !anchor);
      const { column } = scanner;
      const belongs = column > indent || (inMapping && column === indent && scanner.seesIndicator("-"));
      return belongs ? this.#block(indent, true) : { kind: "scalar", value: null, spelling: "", at };
    });
  }

  #blockList(indent: number): Tree {
    const scanner = this.#scanner;
    const { at } = scanner;
    const items = this.builder.nested(at, () => {
      const found: Tree[] = [];
      while (scanner.column === indent && scanner.seesIndicator("-")) {
        scanner.take("-");
        found.push(this.#member(indent, false));
      }
      return found;
    });
    if (scanner.column > indent) throw UNCOMMON;
    return { kind: "list", items, at };
  }

  #blockMapping(indent: number): Tree {
    const scanner = this.#scanner;
    return this.builder.mapping(scanner.at, () => {
      const pairs: [Tree, Tree][] = [];
      while (scanner.column === indent) {
        const key = scanner.scalar(false);
        if (!scanner.match(COLON) || scanner.offset - key.at.offset > LONGEST_KEY) throw UNCOMMON;
        pairs.push([key, this.#member(indent, true)]);
      }
      if (scanner.column > indent) throw UNCOMMON;
      return pairs;
    });
  }

  /** A value that can stand inside brackets. `level` is how many are open. */
  #inline(parentIndent: number, level: number): Tree {
    const scanner = this.#scanner;
    const { next } = scanner;
    if (next !== "[" && next !== "{" && next !== "*") return scanner.scalar(level > 0);
    const { at } = scanner;
    const alias = next === "*" && scanner.match(ALIAS);
    if (alias) return this.builder.alias(alias[1], at);
    const value = () => this.#inline(parentIndent, level + 1);
    if (scanner.take("["))
      return { kind: "list", items: this.builder.nested(at, () => this.#flow("]", parentIndent, level, value)), at };
    if (!scanner.take("{")) throw UNCOMMON;
    const pair = (): [Tree, Tree] => {
      const key = scanner.scalar(true);
      if (!scanner.match(/ *: +|(?<=["']):/y)) throw UNCOMMON;
      return [key, value()];
    };
    return this.builder.mapping(at, () => this.#flow("}", parentIndent, level, pair));
  }

  #flow<T>(closer: string, parentIndent: number, level: number, read: () => T): T[] {
    const scanner = this.#scanner;
    // The outermost bracket may close under its key.
    const skip = () => {
      if (scanner.skip() && scanner.column < parentIndent + (level === 0 && scanner.next === closer ? 0 : 1))
        throw UNCOMMON;
    };
    const members: T[] = [];
    for (skip(); !scanner.take(closer); skip()) {
      members.push(read());
      skip();
      if (!scanner.take(",") && scanner.next !== closer) throw UNCOMMON;
    }
    return members;
  }
}

/**
 * Reads the YAML that most scenes are written in, and gives `undefined` for all else, syntax errors included. It spares
 * a small scene the loading of the library, and a long list of numbers the library's cost for each.
 */
export function readCommonYaml(source: Source): Tree | undefined {
  const reader = new Reader(source);
  try {
    const tree = reader.document();
    reader.builder.problems.throwIfAny();
    return tree;
  } catch (error) {
    if (error === UNCOMMON || error instanceof RangeError) return undefined;
    throw error;
  }
}
