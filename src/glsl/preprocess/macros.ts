import { counted } from "../../base/quantities.ts";
import { LIMITS } from "../language/limits.ts";
import { noteAt, type Report } from "../language/report.ts";
import type { Expansion, Token } from "../language/token.ts";
import { Lexer } from "./lexer.ts";

export interface Macro {
  readonly name: Token;
  /** Missing for a macro without brackets. */
  readonly parameters?: readonly string[];
  readonly body: readonly Token[];
}

/** What all the expansions of one shader share. */
export interface MacroTable {
  readonly report: Report;
  readonly macros: Map<string, Macro>;
  /** The value of a macro that the language defines, such as `__LINE__`. */
  predefined(name: Token): number | undefined;
  /** Those whose results are being read, and so do not expand again. */
  readonly open: Set<Macro>;
  /** The names that were passed over for that reason, which stay as they are for good. */
  readonly settled: WeakSet<Token>;
  tokensMade: number;
}

interface Frame {
  readonly tokens: readonly Token[];
  readonly macro?: Macro;
  at: number;
}

/** Replaces the macros in a stream of tokens, by the rules of C. */
export class Expander {
  readonly #table: MacroTable;
  readonly #read: () => Token;
  readonly #depth: number;
  readonly #frames: Frame[] = [];

  constructor(table: MacroTable, read: () => Token, depth = 0) {
    this.#table = table;
    this.#read = read;
    this.#depth = depth;
  }

  /** For tokens that are complete in themselves. Their end stands at `after`. */
  static of(table: MacroTable, tokens: readonly Token[], after: Token, depth = 0): Expander {
    let at = 0;
    return new Expander(table, () => tokens[at++] ?? { ...after, kind: "end", text: "" }, depth);
  }

  next(): Token {
    const { macros, open, settled } = this.#table;
    for (;;) {
      const token = this.nextUnexpanded();
      if (token.kind !== "name") return token;
      const macro = macros.get(token.text);
      if (!macro) {
        const value = this.#table.predefined(token);
        return value === undefined ? token : { ...token, kind: "number", text: String(value) };
      }
      if (open.has(macro)) settled.add(token);
      if (settled.has(token) || !this.#expand(macro, token)) return token;
    }
  }

  nextUnexpanded(): Token {
    while (this.#frames.length > 0) {
      const frame = this.#frames[this.#frames.length - 1];
      if (frame.at < frame.tokens.length) return frame.tokens[frame.at++];
      if (frame.macro) this.#table.open.delete(frame.macro);
      this.#frames.pop();
    }
    return this.#read();
  }

  rest(): Token[] {
    const tokens: Token[] = [];
    for (let token = this.next(); token.kind !== "end"; token = this.next()) tokens.push(token);
    return tokens;
  }

  /** Whether the name is a call. */
  #expand(macro: Macro, call: Token): boolean {
    let given: Token[][] | undefined = [];
    if (macro.parameters) {
      const bracket = this.nextUnexpanded();
      if (bracket.text !== "(") {
        this.#frames.push({ tokens: [bracket], at: 0 });
        return false;
      }
      given = this.#readArguments(macro, macro.parameters.length, call);
    }
    // A stray with no text stands for a call that went wrong, so that the parser gives up in silence.
    const tokens = given ? this.#substitute(macro, given, call) : [{ ...call, kind: "stray", text: "" } as const];
    this.#table.open.add(macro);
    this.#frames.push({ tokens, macro, at: 0 });
    return true;
  }

  #readArguments(macro: Macro, wanted: number, call: Token): Token[][] | undefined {
    const { report } = this.#table;
    const given: Token[][] = [[]];
    for (let depth = 0; ; ) {
      const token = this.nextUnexpanded();
      if (token.kind === "end") {
        report.error(call, `the arguments of the macro "${call.text}" are never closed`);
        return undefined;
      }
      if (token.text === "(") depth++;
      else if (token.text === ")" && depth-- === 0) break;
      this.#count(1, call);
      if (token.text === "," && depth === 0) given.push([]);
      else given[given.length - 1].push(token);
    }
    const count = wanted === 0 && given.length === 1 && given[0].length === 0 ? 0 : given.length;
    if (count === wanted) return given;
    const message = `the macro "${call.text}" takes ${counted(wanted, "argument")}, not ${count}`;
    report.error(call, message, noteAt(macro.name, "it is defined here"));
    return undefined;
  }

  #substitute(macro: Macro, given: readonly Token[][], call: Token): Token[] {
    const { body, parameters = [] } = macro;
    const expansion: Expansion = { macro: macro.name, outer: call.expansion };
    const expanded: Token[][] = [];
    const result: Token[] = [];
    let lastWasEmpty = false;
    for (let i = 0; i < body.length; i++) {
      const { kind, text, followsSpace } = body[i];
      if (text === "##") continue;
      const pastesLeft = i > 0 && body[i - 1].text === "##";
      const parameter = kind === "name" ? parameters.indexOf(text) : -1;
      let tokens: readonly Token[];
      if (parameter < 0) {
        tokens = [{ source: call.source, offset: call.offset, kind, text, startsLine: false, followsSpace, expansion }];
      } else if (pastesLeft || body[i + 1]?.text === "##") tokens = given[parameter];
      else tokens = expanded[parameter] ??= this.#expandArgument(given[parameter], call);

      this.#count(tokens.length + 1, call);
      const left = pastesLeft && !lastWasEmpty && tokens.length > 0 ? result.pop() : undefined;
      for (let at = 0; at < tokens.length; at++)
        result.push(left && at === 0 ? this.#paste(left, tokens[0], expansion) : tokens[at]);
      lastWasEmpty = tokens.length === 0 && (lastWasEmpty || !pastesLeft);
    }
    return result;
  }

  #expandArgument(tokens: readonly Token[], call: Token): Token[] {
    if (this.#depth >= LIMITS.macroDepth) this.#table.report.exceed(call, "macros nest deeper than", LIMITS.macroDepth);
    return Expander.of(this.#table, tokens, call, this.#depth + 1).rest();
  }

  #paste(left: Token, right: Token, expansion: Expansion): Token {
    const { report } = this.#table;
    const text = left.text + right.text;
    this.#count(text.length, left);
    const joined = /^\/[/*]/.test(text) ? undefined : new Lexer({ path: "", text }, report).next();
    if (joined?.text === text) return { ...left, kind: joined.kind, text, expansion };
    report.error({ ...left, expansion }, `## cannot make one token of "${left.text}" and "${right.text}"`);
    return { ...left, kind: "stray", text: "" };
  }

  #count(tokens: number, at: Token): void {
    this.#table.tokensMade += tokens;
    if (this.#table.tokensMade <= LIMITS.macroTokens) return;
    this.#table.report.exceed(at, "macros expand to more tokens than", LIMITS.macroTokens);
  }
}

/** Reads what follows `#define`. */
export function readMacro(name: Token, rest: readonly Token[], report: Report): Macro {
  let body = rest;
  let parameters: string[] | undefined;
  if (rest[0]?.text === "(" && !rest[0].followsSpace) {
    parameters = [];
    let at = rest[1]?.text === ")" ? 1 : 0;
    while (rest[at].text !== ")") {
      const [parameter, separator] = [rest[at + 1], rest[at + 2]];
      if (parameter?.text === ".") report.fail(parameter, "GLSL has no macros with a variable number of arguments");
      if (parameter?.kind !== "name") report.fail(parameter ?? rest[at], "expected the name of a parameter");
      if (parameters.includes(parameter.text)) report.fail(parameter, `two parameters are named "${parameter.text}"`);
      if (separator?.text !== "," && separator?.text !== ")")
        report.fail(separator ?? parameter, 'expected "," or ")"');
      parameters.push(parameter.text);
      at += 2;
    }
    body = rest.slice(at + 1);
  }
  const quote = body.find(({ text }) => text === "#");
  if (quote) report.pedantic(quote, 'GLSL has no "#" operator, so a macro cannot make a string');
  return { name, parameters, body };
}

/** Whether a second `#define` repeats the first, as it may. */
export function sameMacro(a: Macro, b: Macro): boolean {
  const spell = ({ parameters, body }: Macro) =>
    `${parameters} ${body.map(({ text, followsSpace }, i) => (i > 0 && followsSpace ? ` ${text}` : text)).join("")}`;
  return spell(a) === spell(b);
}
