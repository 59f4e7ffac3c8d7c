import { ALREADY_REPORTED } from "../../base/problems.ts";
import { adviceFor } from "../language/habits.ts";
import { EXITS, GRAMMAR_WORDS, QUALIFIER_WORDS, RESERVED_WORDS } from "../language/keywords.ts";
import type { Language } from "../language/language.ts";
import { LIMITS } from "../language/limits.ts";
import { lineAndColumn } from "../language/lines.ts";
import { type Details, noteAt, type Report } from "../language/report.ts";
import { quoted, type Token } from "../language/token.ts";
import { builtInType } from "../language/type-names.ts";
import { describeStray, isInvisible } from "./strays.ts";
import type { DeclarationSyntax } from "./syntax.ts";

const KEYWORDS = new Set([...GRAMMAR_WORDS, ...RESERVED_WORDS, ...QUALIFIER_WORDS.keys(), ...EXITS.keys()]);
const CLOSERS: Readonly<Record<string, string>> = { "(": ")", "[": "]", "{": "}" };

/** The parser's place in the tokens. It reads no further ahead than it is asked to. */
export class Cursor {
  readonly language: Language;
  readonly report: Report;
  readonly #read: () => Token;
  /** Those of the declaration that is being parsed. */
  #tokens: Token[] = [];
  #at = 0;
  #depth = 0;
  #lastMistake?: Token;

  constructor(read: () => Token, language: Language, report: Report) {
    this.#read = read;
    this.language = language;
    this.report = report;
  }

  peek(ahead = 0): Token {
    return this.#at + ahead < this.#tokens.length ? this.#tokens[this.#at + ahead] : this.#readTo(ahead);
  }

  #readTo(ahead: number): Token {
    while (this.#tokens.length <= this.#at + ahead) {
      const token = this.#read();
      if (token.kind === "stray" && token.text) this.report.error(token, ...describeStray(token.text));
      if (token.kind !== "stray" || !isInvisible(token.text)) this.#tokens.push(token);
    }
    return this.#tokens[this.#at + ahead];
  }

  next(): Token {
    const token = this.peek();
    if (token.kind !== "end") this.#at++;
    return token;
  }

  is(text: string): boolean {
    return this.peek().text === text;
  }

  accept(text: string): Token | undefined {
    return this.is(text) ? this.next() : undefined;
  }

  expect(text: string): Token {
    return this.accept(text) ?? this.unexpected(`"${text}"`);
  }

  /** Takes the bracket that matches another. */
  close(opener: Token): void {
    const closer = CLOSERS[opener.text];
    if (this.accept(closer)) return;
    const isFar = lineAndColumn(opener)[0] !== lineAndColumn(this.peek())[0];
    this.unexpected(`"${closer}"`, isFar ? noteAt(opener, `the "${opener.text}" is here`) : {});
  }

  /** Ends a statement. One that lacks its semicolon at the end of a line or a block is taken as it is. */
  semicolon(): void {
    if (this.accept(";")) return;
    const found = this.peek();
    const isPlain = found.text === "}" || (found.startsLine && found.kind === "name") || found.kind === "end";
    if (!isPlain) this.unexpected('";"');
    const last = this.#tokens[this.#at - 1];
    this.#complain(`expected ";" before ${quoted(found)}`, noteAt(last, `it belongs after ${quoted(last)}`));
  }

  unexpected(wanted: string, details?: Details): never {
    const found = this.peek();
    if (found.text === "#") this.#complain('"#" can only begin a line');
    else if (RESERVED_WORDS.has(found.text)) {
      this.#complain(`"${found.text}" is a reserved word`, { help: adviceFor(found.text) ?? "choose another name" });
    } else this.#complain(`expected ${wanted}, found ${quoted(found)}`, details);
    throw ALREADY_REPORTED;
  }

  #complain(message: string, details?: Details): void {
    const found = this.peek();
    const isRepeat = found === this.#lastMistake || (found.kind === "end" && this.#lastMistake);
    this.#lastMistake = found;
    if (found.kind !== "stray" && !isRepeat) this.report.error(found, message, details);
  }

  /** Whether a token can name a variable, a function or a type. */
  isName({ kind, text }: Token): boolean {
    if (kind !== "name" || !KEYWORDS.has(text)) return kind === "name";
    if (GRAMMAR_WORDS.has(text) || RESERVED_WORDS.has(text)) return false;
    const keyword = QUALIFIER_WORDS.get(text) ?? EXITS.get(text);
    return !keyword || !this.language.has(keyword.needs);
  }

  /** Takes the name that something is declared with. */
  newName(): Token {
    const token = this.peek();
    const type = token.kind === "name" ? builtInType(token.text) : undefined;
    if (this.isName(token) && !(type && this.language.has(type.needs))) return this.next();
    const help = token.kind === "name" ? `"${token.text}" is a keyword: choose another name` : undefined;
    return this.unexpected("a name", { help });
  }

  /** Runs a rule that can contain itself. */
  nested<T>(rule: (cursor: Cursor) => T): T {
    if (++this.#depth > LIMITS.nesting) this.report.exceed(this.peek(), "this nests deeper than", LIMITS.nesting);
    const result = rule(this);
    this.#depth--;
    return result;
  }

  /** Runs the rule of a statement or a declaration. After a syntax error it skips to where the next one starts. */
  recovering<T>(rule: (cursor: Cursor) => T): T | DeclarationSyntax {
    const [start, depth] = [this.#at, this.#depth];
    try {
      return rule(this);
    } catch (error) {
      if (error !== ALREADY_REPORTED) throw error;
      this.#depth = depth;
      this.#skipRest(start);
      const skipped = this.#tokens.slice(start, this.#at);
      const names = skipped.flatMap(({ kind, text }) => (kind === "name" ? text : []));
      return { kind: "broken", at: skipped[0] ?? this.peek(), names };
    }
  }

  #skipRest(start: number): void {
    const mistake = this.#at;
    let braces = 0;
    let brackets = 0;
    /** Whether the outermost braces hold statements, and so need no semicolon after them. */
    let isBody = false;
    const isLoop = this.#tokens[start]?.text === "for";
    for (this.#at = start; this.peek().kind !== "end"; ) {
      if (this.is("}") && braces === 0 && this.#at > start && this.#at >= mistake) return;
      const before = this.#tokens[this.#at - 1]?.text;
      const { text } = this.next();
      if (text === "{" && braces++ === 0) isBody = before === ")" || before === "else" || brackets > 0;
      else if (text === "}") braces = Math.max(braces - 1, 0);
      else if (text === "(") brackets++;
      else if (text === ")") brackets--;
      const isEnd = text === ";" ? !(isLoop && brackets > 0) : text === "}" && (isBody || this.#at === start + 1);
      if (isEnd && braces === 0 && this.#at > mistake && !this.is("else")) return;
    }
  }

  /** Drops the tokens that have been read. */
  forget(): void {
    this.#tokens = this.#tokens.slice(this.#at);
    this.#at = 0;
  }
}
