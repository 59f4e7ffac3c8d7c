import type { Source } from "../../base/diagnostic.ts";
import { SCENE_LIMITS } from "../limits.ts";
import type { Tree } from "../tree.ts";

// The YAML library takes microseconds for each number. Long lists of them are therefore read here, and blanked out of
// the text that it sees, which keeps its length and so its positions.

/** Numbers that were read ahead of the library, which sees `[]` and spaces from `start` to `end`. */
export interface NumberList {
  readonly start: number;
  readonly end: number;
  readonly items: readonly Tree[];
  /** Whether these are the items of a block list, one to a line, so that they go in place of the `[]`. */
  readonly inline: boolean;
}

/** In characters. A shorter list costs the library little. */
const WORTH_READING = 2000;

const NUMBER = /0x[\da-fA-F]+|[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?/y;
const SPACE = /(?:[ \t\r\n]+(?:#[^\n]*)?){0,64}/y;
const LINE_END = /(?:(?:[ \t]+(?:#[^\n]*)?)?\r?\n(?:#[^\n]*)?){1,64}/y;

class Scanner {
  readonly source: Source;
  offset = 0;

  constructor(source: Source) {
    this.source = source;
  }

  skip(pattern: RegExp): boolean {
    pattern.lastIndex = this.offset;
    if (!pattern.test(this.source.text)) return false;
    this.offset = pattern.lastIndex;
    return true;
  }

  take(word: string): boolean {
    const found = this.source.text.startsWith(word, this.offset);
    if (found) this.offset += word.length;
    return found;
  }

  /** A number, or lists of nothing else. */
  value(depth = 0): Tree | undefined {
    const at = { source: this.source, offset: this.offset };
    if (this.skip(NUMBER)) {
      const spelling = this.source.text.slice(at.offset, this.offset);
      return { kind: "scalar", value: Number(spelling), spelling, at };
    }
    if (depth > SCENE_LIMITS["levels of nesting"] / 2 || !this.take("[")) return undefined;
    const items: Tree[] = [];
    for (this.skip(SPACE); !this.take("]"); this.skip(SPACE)) {
      const item = this.value(depth + 1);
      if (!item) return undefined;
      items.push(item);
      this.skip(SPACE);
      if (!this.take(",") && this.source.text[this.offset] !== "]") return undefined;
    }
    return { kind: "list", items, at };
  }

  flowList(): NumberList | undefined {
    const start = this.offset;
    const list = this.value();
    return list?.kind === "list" ? { start, end: this.offset, items: list.items, inline: false } : undefined;
  }

  /** Lines that start with `dash`. The last is left to the library, because its value may go on in the next line. */
  blockItems(dash: string): NumberList | undefined {
    const start = this.offset;
    const items: Tree[] = [];
    let end = start;
    for (let item = this.value(); item; item = this.value()) {
      const itemEnd = this.offset;
      if (!this.skip(LINE_END) || !this.take(dash)) break;
      items.push(item);
      end = itemEnd;
    }
    this.offset = end;
    return items.length > 0 ? { start, end, items, inline: true } : undefined;
  }
}

/** Finds what look like long lists of numbers. One may turn out to lie in a comment or a string, such as a shader. */
export function findNumberLists(source: Source): NumberList[] {
  const lists: NumberList[] = [];
  const scanner = new Scanner(source);
  const opening = /^ *- (?=[-+.\d[])|(?=\[)/gm;
  for (let match = opening.exec(source.text); match; match = opening.exec(source.text)) {
    const [dash] = match;
    const start = match.index + dash.length;
    scanner.offset = start;
    const list = dash ? scanner.blockItems(dash) : scanner.flowList();
    if (list && list.end - list.start >= WORTH_READING) lists.push(list);
    opening.lastIndex = Math.max(scanner.offset, match.index + 1);
  }
  return lists;
}

export function blankOut(text: string, lists: readonly NumberList[]): string {
  let blanked = "";
  for (const { start, end } of lists) blanked += text.slice(blanked.length, start) + "[]".padEnd(end - start);
  return blanked + text.slice(blanked.length);
}
