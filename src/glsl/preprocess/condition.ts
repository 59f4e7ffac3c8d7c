import type { Language } from "../language/language.ts";
import { LIMITS } from "../language/limits.ts";
import { PRECEDENCE } from "../language/operators.ts";
import type { Report } from "../language/report.ts";
import type { Token } from "../language/token.ts";
import { Expander, type MacroTable } from "./macros.ts";

const BINARY: Readonly<Record<string, (a: number, b: number) => number | boolean>> = {
  "||": (a, b) => a !== 0 || b !== 0,
  "&&": (a, b) => a !== 0 && b !== 0,
  "|": (a, b) => a | b,
  "^": (a, b) => a ^ b,
  "&": (a, b) => a & b,
  "==": (a, b) => a === b,
  "!=": (a, b) => a !== b,
  "<": (a, b) => a < b,
  ">": (a, b) => a > b,
  "<=": (a, b) => a <= b,
  ">=": (a, b) => a >= b,
  "<<": (a, b) => a << b,
  ">>": (a, b) => a >> b,
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": Math.imul,
  "/": (a, b) => a / b,
  "%": (a, b) => a % b,
};

const UNARY = new Map<string, (a: number) => number>([
  ["+", (a) => a],
  ["-", (a) => -a | 0],
  ["~", (a) => ~a],
  ["!", (a) => Number(!a)],
]);

/** Reads the integer expressions of one directive, such as `#if`. */
export class DirectiveExpression {
  readonly #table: MacroTable;
  readonly #report: Report;
  readonly #language: Language;
  readonly #tokens: Expander;
  /** The first that has not been used. */
  token: Token;
  #depth = 0;

  constructor(table: MacroTable, language: Language, directive: Token, tokens: readonly Token[]) {
    this.#table = table;
    this.#report = table.report;
    this.#language = language;
    this.#tokens = Expander.of(table, tokens, tokens.at(-1) ?? directive);
    this.token = this.#tokens.next();
  }

  /** An operand that `&&` or `||` passes over is not `live`, and may divide by zero. */
  evaluate(lowest = 1, live = true): number {
    let left = this.#operand(live);
    for (;;) {
      const operator = this.token;
      const precedence = PRECEDENCE.get(operator.text) ?? 0;
      if (precedence < lowest || !BINARY[operator.text]) return left;
      this.#advance();
      const isSettled = operator.text === (left === 0 ? "&&" : "||");
      const right = this.evaluate(precedence + 1, live && !isSettled);
      if (live && right === 0 && "/%".includes(operator.text)) this.#report.fail(operator, "this divides by zero");
      left = Number(BINARY[operator.text](left, right)) | 0;
    }
  }

  /** Reads to the end, which closes the macros that are open. Returns the first token that was left over. */
  finish(): Token | undefined {
    this.#tokens.rest();
    return this.token.kind === "end" ? undefined : this.token;
  }

  #advance(): Token {
    const { token } = this;
    this.token = this.#tokens.next();
    return token;
  }

  #operand(live: boolean): number {
    if (this.token.text === "defined") return this.#defined();
    const token = this.#advance();
    if (token.kind === "name") {
      if (live && this.#language.es)
        this.#report.error(token, `GLSL ES cannot use the undefined macro "${token.text}"`);
      return 0;
    }
    const digits = /^(0[xX][\da-fA-F]+|0[0-7]*|[1-9]\d*)[uU]?$/.exec(token.text)?.[1];
    if (digits) return Number(digits.replace(/^0(?=\d)/, "0o")) | 0;
    const unary = UNARY.get(token.text);
    if (!unary && token.text !== "(") {
      const found = token.kind === "end" ? "at the end of the line" : `in place of "${token.text}"`;
      this.#report.fail(token, `the preprocessor needs an integer ${found}`);
    }
    if (++this.#depth > LIMITS.nesting) this.#report.exceed(token, "this nests deeper than", LIMITS.nesting);
    const value = unary ? unary(this.#operand(live)) : this.evaluate(1, live);
    this.#depth--;
    if (!unary && this.#advance().text !== ")") this.#report.fail(token, 'this "(" is never closed');
    return value;
  }

  #defined(): number {
    const first = this.#tokens.nextUnexpanded();
    const name = first.text === "(" ? this.#tokens.nextUnexpanded() : first;
    if (name.kind !== "name") this.#report.fail(name, '"defined" needs the name of a macro');
    if (name !== first && this.#tokens.nextUnexpanded().text !== ")")
      this.#report.fail(first, 'this "(" is never closed');
    this.#advance();
    return Number(isDefined(this.#table, name));
  }
}

export const isDefined = (table: MacroTable, name: Token): boolean =>
  table.macros.has(name.text) || table.predefined(name) !== undefined;
