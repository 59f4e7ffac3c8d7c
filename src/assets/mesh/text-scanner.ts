import { decodeText, detectUtf16, withoutUtf8Mark } from "../../base/decode-text.ts";
import type { Span } from "../../base/diagnostic.ts";
import { InputError } from "../../base/errors.ts";

const [LF, CR, SPACE, HASH, PLUS, MINUS, DOT, ZERO, BACKSLASH, LOWER_E] = [10, 13, 32, 35, 43, 45, 46, 48, 92, 101];
/** Set in an ASCII letter's code to make it lower case. */
const LOWER_CASE = 0x20;
/** The powers of ten that a double holds exactly. */
const POWERS_OF_TEN = [
  1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20,
  1e21, 1e22,
];
/** How much of a word, or of the rest of a line, a message shows. */
const SHOWN_BYTES = 120;

/**
 * Reads words and numbers straight from a text model's bytes, with no string made on the way. Lines end in LF, CRLF or
 * CR; `#` starts a comment; a backslash at the end continues a line; any other control character is a blank.
 */
export class TextScanner {
  readonly path: string;
  readonly bytes: Uint8Array;
  at = 0;

  constructor(path: string, bytes: Uint8Array) {
    this.path = path;
    const text = detectUtf16(bytes) ? new TextEncoder().encode(decodeText(bytes)) : withoutUtf8Mark(bytes);
    this.bytes = new Uint8Array(text.buffer, text.byteOffset, text.length);
  }

  /** Moves to the next word of this line, if there is one. */
  hasWord(): boolean {
    for (; ; this.at++) {
      const byte = this.byteAt(this.at);
      if (byte === LF || byte === CR || byte === HASH) return false;
      if (byte > SPACE && !(byte === BACKSLASH && this.skipContinuation())) return true;
    }
  }

  /** Moves to the next word, on this line or a later one, if there is one. */
  seekWord(): boolean {
    while (!this.hasWord()) {
      this.at = this.lineEnd(this.at) + 1;
      if (this.at >= this.bytes.length) return false;
    }
    return true;
  }

  /** Moves to the end of the line, and of those that continue it. */
  skipLine(): void {
    const { bytes } = this;
    for (let at = this.at; ; at++) {
      while (at < bytes.length && bytes[at] > HASH && bytes[at] !== BACKSLASH) at++;
      this.at = at;
      if (!this.hasWord()) return;
      at = this.at;
    }
  }

  /** Steps over the word if it is this one, given in lower case. */
  accept(word: string): boolean {
    const { at } = this;
    for (let i = 0; i < word.length; i++) {
      if ((this.byteAt(at + i) | LOWER_CASE) !== (word.charCodeAt(i) | LOWER_CASE)) return false;
    }
    if (!this.endsWord(at + word.length)) return false;
    this.at += word.length;
    return true;
  }

  /** Steps over the very next byte if it is this one. */
  acceptByte(byte: number): boolean {
    if (this.byteAt(this.at) !== byte) return false;
    this.at++;
    return true;
  }

  endsWord(at = this.at): boolean {
    const byte = this.byteAt(at);
    return byte <= SPACE || byte === HASH || byte === BACKSLASH;
  }

  /** The next word of this line, or "". */
  word(): string {
    if (!this.hasWord()) return "";
    const start = this.at++;
    while (!this.endsWord()) this.at++;
    return decodeText(this.bytes.subarray(start, Math.min(this.at, start + SHOWN_BYTES)));
  }

  /** The rest of the line as a name, in which spaces, backslashes and `#` stand for themselves. */
  rest(): string {
    const start = this.at;
    this.at = this.lineEnd(start);
    return decodeText(this.bytes.subarray(start, this.at)).trim();
  }

  /** The integer that starts here, whatever follows it, or NaN. */
  integer(): number {
    const negative = this.acceptByte(MINUS);
    if (!negative) this.acceptByte(PLUS);
    const start = this.at;
    const value = this.digits(0);
    return this.at === start ? Number.NaN : negative ? -value : value;
  }

  /** The next word of this line as a number, to a double's last bit or two, and the same on every engine. */
  number(): number {
    this.hasWord();
    const start = this.at;
    const negative = this.acceptByte(MINUS);
    if (!negative) this.acceptByte(PLUS);
    const first = this.at;
    let value = this.digits(0);
    const point = this.at;
    let exponent = 0;
    if (this.acceptByte(DOT)) {
      value = this.digits(value);
      exponent = point + 1 - this.at;
    }
    const hasDigits = point > first || exponent < 0;
    if ((this.byteAt(this.at) | LOWER_CASE) === LOWER_E) {
      this.at++;
      exponent += this.integer();
    }
    const isPlain = Math.abs(exponent) < POWERS_OF_TEN.length && value < 1e30;
    if (!hasDigits || !isPlain || (this.byteAt(this.at) > SPACE && this.byteAt(this.at) !== BACKSLASH)) {
      return this.unusualNumber(start);
    }
    value = exponent < 0 ? value / POWERS_OF_TEN[-exponent] : value * POWERS_OF_TEN[exponent];
    return negative ? -value : value;
  }

  /** The error for a word that is not what the format has here. */
  expected(what: string, at = this.at): InputError {
    this.at = at;
    this.hasWord();
    const start = this.at;
    const word = this.word();
    const found = word ? JSON.stringify(word) : `the end of the ${start < this.bytes.length ? "line" : "file"}`;
    return new InputError(`expected ${what}, but found ${found}`, { at: this.span(start), help: adviceOn(word) });
  }

  /** The lines before the one at `at` are left blank in the span's source, which may otherwise be gigabytes. */
  span(at = this.at): Span {
    const { bytes } = this;
    const offset = Math.min(at, bytes.length);
    let [lines, lineStart] = [0, 0];
    for (let i = 0; i < offset; i++) {
      if (bytes[i] !== LF && (bytes[i] !== CR || bytes[i + 1] === LF)) continue;
      lines++;
      lineStart = i + 1;
    }
    const before = "\n".repeat(lines) + decodeText(bytes.subarray(lineStart, offset));
    const after = decodeText(bytes.subarray(offset, Math.min(this.lineEnd(offset), offset + SHOWN_BYTES)));
    return { source: { path: this.path, text: before + after }, offset: before.length };
  }

  /** Past the end, every byte reads as a line feed. */
  private byteAt(at: number): number {
    return at < this.bytes.length ? this.bytes[at] : LF;
  }

  private lineEnd(at: number): number {
    while (this.byteAt(at) !== LF && this.byteAt(at) !== CR) at++;
    return at;
  }

  /** Appends the digits that start here to `value`. */
  private digits(value: number): number {
    const { bytes } = this;
    let { at } = this;
    for (; at < bytes.length; at++) {
      const digit = bytes[at] - ZERO;
      if (digit < 0 || digit > 9) break;
      value = value * 10 + digit;
    }
    this.at = at;
    return value;
  }

  /** From a backslash that ends its line, moves to that line's last byte. */
  private skipContinuation(): boolean {
    for (let at = this.at + 1; this.byteAt(at) <= SPACE; at++) {
      if (this.byteAt(at) !== LF && (this.byteAt(at) !== CR || this.byteAt(at + 1) === LF)) continue;
      this.at = at;
      return true;
    }
    return false;
  }

  /** Extreme exponents, a comment right after the digits, and the ways in which C libraries print NaN and infinity. */
  private unusualNumber(start: number): number {
    let end = start;
    while (this.byteAt(end) > SPACE && end < start + 400) end++;
    const text = String.fromCharCode(...this.bytes.subarray(start, end));
    const [match, special] =
      /^[-+]?(?:(nan(?:\(\w*\))?|inf(?:inity)?|1\.#(?:ind|inf|[qs]nan)\w*)|(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)/i.exec(
        text,
      ) ?? [];
    if (!match || !this.endsWord(start + match.length)) throw this.expected("a number", start);
    this.at = start + match.length;
    if (!special) return Number(match);
    return /inf/i.test(special) ? (match.startsWith("-") ? -1 : 1) * Number.POSITIVE_INFINITY : Number.NaN;
  }
}

function adviceOn(word: string): string | undefined {
  if (/^[-+]?\d+,\d/.test(word)) return "write a decimal point, not a comma, and separate numbers with spaces";
  const [strange] = /[^ -~]/u.exec(word) ?? [];
  const code = strange?.codePointAt(0)?.toString(16).toUpperCase().padStart(4, "0");
  return code && `the character U+${code} is not ASCII`;
}
