import type { Source } from "../../base/diagnostic.ts";
import type { Report } from "../language/report.ts";
import type { Token } from "../language/token.ts";

const CONTINUATION = /\\(?:\r\n|\n|\r)/g;
// Letters that follow a number belong to it, so that a wrong suffix is one mistake.
const NUMBER = /0[xX]\w*|(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?\w*/y;
const NAME = /\w+/y;
const STRING = /"(?:[^"\\\n]|\\.)*"/y;
const OPERATOR = /<<=?|>>=?|\+\+|--|&&|\|\||\^\^|##|[-+*/%<>=!&|^]=?/y;
const PUNCTUATION = new Set(Buffer.from("(){}[];,?:~."));

const LINE_FEED = 10;
const SLASH = 47;
const STAR = 42;
const DOT = 46;

const isDigit = (code: number) => code >= 48 && code <= 57;
const isLetter = (code: number) => ((code | 32) >= 97 && (code | 32) <= 122) || code === 95;
const isBlank = (code: number) => code === 32 || (code >= 9 && code <= 13);

/** Cuts one file into tokens. */
export class Lexer {
  readonly source: Source;
  readonly #report: Report;
  /** Without its line continuations. */
  readonly #text: string;
  /** Where in `#text` each continuation was, and its length. */
  readonly #cuts: { readonly at: number; readonly length: number }[] = [];
  #cutsPassed = 0;
  #lengthCut = 0;
  #at = 0;
  #startsLine = true;
  #followsSpace = false;

  constructor(source: Source, report: Report) {
    this.source = source;
    this.#report = report;
    let removed = 0;
    // Text that was dumped from a C string ends in a null.
    const text = source.text.endsWith("\0") ? source.text.slice(0, -1) : source.text;
    this.#text = text.replace(CONTINUATION, ({ length }, offset: number) => {
      this.#cuts.push({ at: offset - removed, length });
      removed += length;
      return "";
    });
    if (this.#text.startsWith("\uFEFF")) this.#at = 1;
  }

  next(): Token {
    this.#skipSpace();
    const text = this.#text;
    const start = this.#at;
    if (start >= text.length) return this.#take("end", start);
    const code = text.charCodeAt(start);
    if (isLetter(code)) return this.#match("name", NAME);
    if (isDigit(code) || (code === DOT && isDigit(text.charCodeAt(start + 1)))) return this.#match("number", NUMBER);
    if (PUNCTUATION.has(code)) return this.#take("symbol", start + 1);
    return text[start] === '"' ? this.#match("string", STRING) : this.#match("symbol", OPERATOR);
  }

  /** The tokens up to the end of the line. */
  restOfLine(): Token[] {
    const tokens: Token[] = [];
    for (this.#skipSpace(); !this.#startsLine && this.#at < this.#text.length; this.#skipSpace()) {
      tokens.push(this.next());
    }
    return tokens;
  }

  #match(kind: Token["kind"], pattern: RegExp): Token {
    pattern.lastIndex = this.#at;
    if (pattern.test(this.#text)) return this.#take(kind, pattern.lastIndex);
    const isPair = (this.#text.codePointAt(this.#at) ?? 0) > 0xffff;
    return this.#take(this.#text[this.#at] === "#" ? "symbol" : "stray", this.#at + (isPair ? 2 : 1));
  }

  #take(kind: Token["kind"], end: number): Token {
    const start = this.#at;
    for (; this.#cutsPassed < this.#cuts.length && this.#cuts[this.#cutsPassed].at <= start; this.#cutsPassed++) {
      this.#lengthCut += this.#cuts[this.#cutsPassed].length;
    }
    const token: Token = {
      source: this.source,
      offset: start + this.#lengthCut,
      kind,
      text: this.#text.slice(start, end),
      startsLine: this.#startsLine,
      followsSpace: this.#followsSpace,
      expansion: undefined,
    };
    this.#at = end;
    this.#startsLine = false;
    this.#followsSpace = false;
    return token;
  }

  #skipSpace(): void {
    const text = this.#text;
    for (; ; this.#followsSpace = true) {
      const code = text.charCodeAt(this.#at);
      if (isBlank(code)) {
        this.#startsLine ||= code === LINE_FEED;
        this.#at++;
      } else if (code === SLASH && text.charCodeAt(this.#at + 1) === SLASH) {
        const end = text.indexOf("\n", this.#at);
        this.#at = end < 0 ? text.length : end;
      } else if (code === SLASH && text.charCodeAt(this.#at + 1) === STAR) {
        const end = text.indexOf("*/", this.#at + 2);
        if (end < 0) this.#report.error(this.#take("symbol", this.#at + 2), "this comment is never closed");
        this.#at = end < 0 ? text.length : end + 2;
      } else return;
    }
  }
}
