import type { Source, Span } from "../../base/diagnostic.ts";
import type { Scalar } from "../tree.ts";

/** Thrown at anything that is not plainly valid and plainly common. */
export const UNCOMMON = new Error("uncommon YAML");

const NUMBER = /^(?:[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?|0x[\da-fA-F]+|0o[0-7]+)$/;
const QUOTED = /"(?:[^"\\\n]|\\.)*"|'(?:[^'\n]|'')*'/y;
const LITERAL_HEADER = /\|(-?)(?: +(?:#[^\r\n]*)?)?\r?\n/y;
const INDICATORS = "?:,[]{}#&*!|>'\"%@`";
const FLOW_INDICATORS = ",[]{}";

/** The core schema's words. */
const WORDS = new Map<string, Scalar["value"]>([["~", null]]);
for (const [value, ...spellings] of [
  [null, "null", "Null", "NULL"],
  [true, "true", "True", "TRUE"],
  [false, "false", "False", "FALSE"],
  [Number.NaN, ".nan", ".NaN", ".NAN"],
  [Number.POSITIVE_INFINITY, ".inf", ".Inf", ".INF", "+.inf", "+.Inf", "+.INF"],
  [Number.NEGATIVE_INFINITY, "-.inf", "-.Inf", "-.INF"],
] as const) {
  for (const spelling of spellings) WORDS.set(spelling, value);
}

const isLineEnd = (char: string | undefined) => char === "\n" || char === "\r" || char === undefined;
const isBlank = (char: string | undefined) => char === " " || isLineEnd(char);

/** A place in a YAML text, and the scalars that can be read from it. */
export class Scanner {
  readonly #source: Source;
  readonly #text: string;
  offset = 0;
  #lineStart = 0;

  constructor(source: Source) {
    this.#source = source;
    this.#text = source.text;
  }

  get at(): Span {
    return { source: this.#source, offset: this.offset };
  }

  get next(): string | undefined {
    return this.#text[this.offset];
  }

  /** Counts from 0, and is -1 at the end of the text. */
  get column(): number {
    return this.next === undefined ? -1 : this.offset - this.#lineStart;
  }

  match(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.offset;
    const found = pattern.exec(this.#text);
    if (found) this.offset = pattern.lastIndex;
    return found;
  }

  /** Whether a global pattern matches anywhere from here on. */
  foresees(pattern: RegExp): boolean {
    pattern.lastIndex = this.offset;
    return pattern.test(this.#text);
  }

  take(char: string): boolean {
    const found = this.next === char;
    if (found) this.offset++;
    return found;
  }

  /** Whether `char` is next, and stands apart from what follows it. */
  seesIndicator(char: string): boolean {
    return this.next === char && isBlank(this.#text[this.offset + 1]);
  }

  /** Skips spaces, comments and line ends, and tells whether that led to another line or to the end. */
  skip(): boolean {
    const text = this.#text;
    const line = this.#lineStart;
    for (let char = text[this.offset]; ; char = text[++this.offset]) {
      if (char === "\n") this.#lineStart = this.offset + 1;
      else if (char === "#" && isBlank(text[this.offset - 1])) {
        while (!isLineEnd(text[this.offset + 1])) this.offset++;
      } else if (char !== " " && char !== "\r") return line !== this.#lineStart || char === undefined;
    }
  }

  /** A plain or a quoted scalar of one line. */
  scalar(inFlow: boolean): Scalar {
    const { at, next } = this;
    if (next === '"' || next === "'") return { kind: "scalar", value: this.#quoted(), at };
    const spelling = this.#plain(inFlow);
    const value = NUMBER.test(spelling) ? Number(spelling) : WORDS.get(spelling);
    return value === undefined ? { kind: "scalar", value: spelling, at } : { kind: "scalar", value, spelling, at };
  }

  #quoted(): string {
    const [written] = this.match(QUOTED) ?? [];
    if (written?.[0] === "'") return written.slice(1, -1).replaceAll("''", "'");
    try {
      return String(JSON.parse(written ?? ""));
    } catch {
      throw UNCOMMON;
    }
  }

  #plain(inFlow: boolean): string {
    const text = this.#text;
    const start = this.offset;
    const stops = (char: string | undefined) =>
      char === undefined || isLineEnd(char) || (inFlow && FLOW_INDICATORS.includes(char));
    for (let i = start; !stops(text[i]); i++) {
      const char = text[i];
      if (char === "\t") throw UNCOMMON;
      if (char === "#" && text[i - 1] === " ") break;
      if (char === ":" && (text[i + 1] === " " || stops(text[i + 1]))) break;
      if (char !== " ") this.offset = i + 1;
    }
    const plain = text.slice(start, this.offset);
    if (!plain || INDICATORS.includes(plain[0]) || (plain[0] === "-" && isBlank(plain[1]))) throw UNCOMMON;
    return plain;
  }

  /** A `|` block, up to the end of its last line that is not empty. */
  literal(parentIndent: number): Scalar {
    const { at } = this;
    const header = this.match(LITERAL_HEADER);
    const indent = this.match(/ +(?=[^ \t\r\n])/y)?.[0];
    if (!header || !indent || indent.length <= parentIndent) throw UNCOMMON;
    const lines = [this.match(/[^\r\n]*/y)?.[0]];
    const nextLine = new RegExp(`((?:\\r?\\n {0,${indent.length}})+)(?<=\\n${indent})([^\\r\\n]+)`, "y");
    for (let line = this.match(nextLine); line; line = this.match(nextLine)) {
      lines.push(line[1].replace(/[\r ]/g, ""), line[2]);
    }
    // Whether a last line of spaces alone counts is a fine point.
    if (!lines.at(-1)?.trim()) throw UNCOMMON;
    return { kind: "scalar", value: lines.join("") + (header[1] ? "" : "\n"), at };
  }
}
