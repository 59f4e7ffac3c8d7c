import type { Source, Span } from "../../base/diagnostic.ts";
import { InputError } from "../../base/errors.ts";
import { suggest } from "../../base/suggest.ts";

/** A stretch of a script, and where it starts. */
export interface Word {
  readonly text: string;
  readonly at: Span;
}

/** A `\` at the end of a line joins the next one to it, and `#` starts a comment. */
const SYNTAXES = {
  plain: { gap: /[^\S\n]+|\\[^\S\n]*\n|#[^\n]*/y, word: /"[^"\n]*"|[^\s#]+?(?=[\s#]|\\[^\S\n]*\n|$)/y },
  /** Parentheses and commas only part words. */
  tuples: { gap: /[^\S\n]+|[(),]+|\\[^\S\n]*\n|#[^\n]*/y, word: /[^\s#(),]+?(?=[\s#(),]|\\[^\S\n]*\n|$)/y },
};

/** A word for a message, cut short if it is long. */
export const quoted = ({ text }: Word) => `"${text.length > 60 ? `${text.slice(0, 60)}…` : text}"`;

/** Reads the words of a script, line by line. Only `nextLine` and `textUntil` pass the end of a line. */
export class Scanner {
  readonly source: Source;
  readonly #syntax: (typeof SYNTAXES)["plain"];
  readonly #end: number;
  #offset: number;

  constructor(source: Source, syntax: keyof typeof SYNTAXES = "plain", start = 0, end = source.text.length) {
    this.source = source;
    this.#syntax = SYNTAXES[syntax];
    this.#offset = start;
    this.#end = end;
  }

  #match(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.#offset;
    return this.#offset < this.#end ? pattern.exec(this.source.text)?.[0] : undefined;
  }

  /** The place of the next word, or of the line's end. */
  get at(): Span {
    for (let gap = this.#match(this.#syntax.gap); gap; gap = this.#match(this.#syntax.gap)) this.#offset += gap.length;
    return { source: this.source, offset: this.#offset };
  }

  peek(): Word | undefined {
    const { at } = this;
    const text = this.#match(this.#syntax.word);
    return text === undefined ? undefined : { text, at };
  }

  /** Goes on to the next word, on whichever line it is. Tells whether there is one. */
  nextLine(): boolean {
    while (!this.peek() && this.#offset < this.#end) this.#offset++;
    return this.#offset < this.#end;
  }

  unexpected(wanted: string, help?: string): InputError {
    const found = this.peek();
    return new InputError(`expected ${wanted}, found ${found ? quoted(found) : "the end of the line"}`, {
      at: this.at,
      help,
    });
  }

  word(wanted: string): Word {
    const word = this.peek();
    if (!word) throw this.unexpected(wanted);
    this.#offset += word.text.length;
    return word;
  }

  /** The words that are left on the line. */
  rest(): Word[] {
    const words: Word[] = [];
    while (this.peek()) words.push(this.word("a word"));
    return words;
  }

  endLine(): void {
    if (this.peek()) throw this.unexpected("the end of the line");
  }

  /** Takes the next word if it is one of these. */
  accept<const T extends string>(...keywords: readonly T[]): T | undefined {
    const text = this.peek()?.text;
    const found = keywords.find((keyword) => keyword === text);
    this.#offset += found?.length ?? 0;
    return found;
  }

  expect(keyword: string): void {
    if (!this.accept(keyword)) throw this.unexpected(keyword);
  }

  choice<const T extends string>(wanted: string, keywords: readonly T[]): T {
    const found = this.accept(...keywords);
    if (found !== undefined) return found;
    throw this.unexpected(wanted, suggest(this.peek()?.text ?? "", keywords));
  }

  /** The entry of `table` that the next word names. */
  lookUp<T>(wanted: string, table: Readonly<Record<string, T>>): T {
    return table[this.choice(wanted, Object.keys(table))];
  }

  /** Reads keywords in any order up to the end of the line, and lets each read what follows it. */
  options(table: Readonly<Record<string, () => unknown>>): void {
    while (this.peek()) this.lookUp("an option", table)();
  }

  /** The lines after this one, up to the word `keyword`, which is taken too. */
  textUntil(keyword: string, opening: Span): Word {
    this.endLine();
    const closing = new RegExp(`(?<=\\s)${keyword}(?![^\\s#])`, "g");
    const start = this.#offset + 1;
    closing.lastIndex = start;
    const end = closing.exec(this.source.text)?.index;
    this.#offset = end === undefined ? this.#end : end + keyword.length;
    if (end === undefined) throw new InputError(`this has no ${keyword}`, { at: opening });
    return { text: this.source.text.slice(start, end), at: { source: this.source, offset: start } };
  }
}
