import type { Span } from "../../base/diagnostic.ts";
import { InputError } from "../../base/errors.ts";

export interface Token {
  readonly text: string;
  readonly offset: number;
}

/** The words of SPIR-V assembly, in which a line break is only a space. */
export class Tokens {
  readonly #text: string;
  readonly #locate: (line: number, column: number) => Span;
  readonly #tokens: Token[] = [];
  #next = 0;

  constructor(text: string, locate: (line: number, column: number) => Span) {
    this.#text = text;
    this.#locate = locate;
    for (const match of text.matchAll(/;.*|"[^"\\]*(?:\\[\s\S][^"\\]*)*"?|[^\s;]+/g)) {
      if (!match[0].startsWith(";")) this.#tokens.push({ text: match[0], offset: match.index });
    }
  }

  peek(ahead = 0): Token | undefined {
    return this.#tokens[this.#next + ahead];
  }

  /** Whether the last instruction can have no more operands. */
  atInstructionEnd(): boolean {
    const token = this.peek();
    return !token || /^Op[A-Z]/.test(token.text) || this.peek(1)?.text === "=";
  }

  /** Takes a word, or reports the end of the text. */
  take(expected: string): Token {
    const token = this.peek() ?? this.fail(this.#tokens[this.#next - 1], `expected ${expected} after this`);
    this.#next++;
    return token;
  }

  fail({ offset }: Token, message: string, help?: string): never {
    const lines = this.#text.slice(0, offset).split("\n");
    throw new InputError(message, { at: this.#locate(lines.length, lines[lines.length - 1].length + 1), help });
  }
}
