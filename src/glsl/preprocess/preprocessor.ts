import type { Source } from "../../base/diagnostic.ts";
import { RastrumError } from "../../base/errors.ts";
import { suggest } from "../../base/suggest.ts";
import type { Language } from "../language/language.ts";
import { LIMITS } from "../language/limits.ts";
import { lineAndColumn } from "../language/lines.ts";
import { attempt, noteAt, type Report } from "../language/report.ts";
import type { Token } from "../language/token.ts";
import { DirectiveExpression, isDefined } from "./condition.ts";
import { isLanguageMacro, readExtension, readVersion, VERSION_HELP } from "./dialect.ts";
import { Lexer } from "./lexer.ts";
import { Expander, type MacroTable, readMacro, sameMacro } from "./macros.ts";

/** Finds the file of an `#include`. It throws a `RastrumError` that says why it cannot. */
export type Includer = (name: string, from: string, inAngleBrackets: boolean) => Source;

export interface PreprocessOptions {
  /** Macros, as if each were defined right after `#version`. */
  readonly defines?: Readonly<Record<string, string>>;
  readonly include?: Includer;
}

interface OpenFile {
  readonly lexer: Lexer;
  /** What `#line` has made of `__LINE__` and `__FILE__`. Messages ignore it, and name lines that can be opened. */
  lineShift: number;
  number: number;
}

/** From an `#if` to its `#endif`. */
interface Conditional {
  readonly at: Token;
  isActive: boolean;
  /** Whether no later branch may be taken. */
  isSettled: boolean;
  otherwise?: Token;
}

const CONDITIONALS = ["if", "ifdef", "ifndef", "elif", "else", "endif"];
const DIRECTIVES = [...CONDITIONALS, "define", "undef", "include", "version", "extension", "pragma", "line", "error"];
const DYNAMIC_MACROS = ["__LINE__", "__FILE__", "__VERSION__"];

/** Gives a shader's tokens one by one, so that the language is always the one in force where the parser stands. */
export class Preprocessor {
  readonly #language: Language;
  readonly #report: Report;
  readonly #include?: Includer;
  readonly #table: MacroTable;
  readonly #expander: Expander;
  readonly #files: OpenFile[] = [];
  readonly #conditionals: Conditional[] = [];
  readonly #includedOnce = new Set<string>();
  #characters = 0;
  #hasBegun = false;

  constructor(source: Source, language: Language, report: Report, options: PreprocessOptions) {
    this.#language = language;
    this.#report = report;
    this.#include = options.include;
    const predefined = (name: Token) => this.#predefined(name);
    this.#table = { report, macros: new Map(), predefined, open: new Set(), settled: new WeakSet(), tokensMade: 0 };
    this.#expander = new Expander(this.#table, () => this.#nextInFile());
    for (const [name, value] of Object.entries(options.defines ?? {})) {
      const lexer = new Lexer({ path: "(defines)", text: `#define ${name} ${value.replaceAll("\n", " ")}` }, report);
      lexer.next();
      const [directive, ...rest] = lexer.restOfLine();
      attempt(() => this.#define(directive, rest));
    }
    this.#open(source, new Lexer({ ...source, text: "" }, report).next());
  }

  next(): Token {
    return this.#expander.next();
  }

  get #file(): OpenFile {
    return this.#files[this.#files.length - 1];
  }

  get #isActive(): boolean {
    return this.#conditionals.length === 0 || this.#conditionals[this.#conditionals.length - 1].isActive;
  }

  #open(source: Source, at: Token): void {
    // Each file counts for something, or empty ones could be included without end.
    this.#characters += source.text.length + 64;
    if (this.#characters > LIMITS.characters) {
      this.#report.exceed(at, "the shader, with its includes, has more characters than", LIMITS.characters);
    }
    this.#files.push({ lexer: new Lexer(source, this.#report), lineShift: 0, number: 0 });
  }

  #nextInFile(): Token {
    for (;;) {
      const { lexer } = this.#files[this.#files.length - 1];
      const token = lexer.next();
      if (token.startsLine && token.text === "#") {
        const [name, ...rest] = lexer.restOfLine();
        if (name) attempt(() => this.#directive(name, rest));
      } else if (token.kind !== "end") {
        if (!this.#hasBegun) this.#lackVersion(token);
        if (this.#isActive) return token;
      } else if (this.#files.length > 1) this.#files.pop();
      else {
        if (!this.#hasBegun) this.#lackVersion(token);
        for (const { at } of this.#conditionals.splice(0)) this.#report.error(at, `this #${at.text} has no #endif`);
        return token;
      }
    }
  }

  #lackVersion(first: Token): void {
    this.#hasBegun = true;
    // One that comes later is reported there.
    if (/^\s*#\s*version/m.test(first.source.text)) return;
    this.#report.error(first, "the shader has no #version", { help: VERSION_HELP });
  }

  #directive(name: Token, rest: readonly Token[]): void {
    const report: Report = this.#report;
    const isFirst = !this.#hasBegun;
    if (isFirst && name.text !== "include" && name.text !== "version") this.#lackVersion(name);
    if (CONDITIONALS.includes(name.text)) this.#conditional(name, rest);
    else if (!this.#isActive) return;
    else if (name.text === "version") {
      this.#hasBegun = true;
      if (!isFirst) report.error(name, "#version must come before everything but comments");
      readVersion(name, rest, this.#language, report);
    } else if (name.text === "extension") readExtension(name, rest, this.#language, report);
    else if (name.text === "define") this.#define(name, rest);
    else if (name.text === "undef") this.#table.macros.delete(this.#macroName(name, rest, true).text);
    else if (name.text === "include") this.#includeFile(name, rest);
    else if (name.text === "line") this.#line(name, rest);
    else if (name.text === "pragma") this.#pragma(rest);
    else if (name.text === "error") report.error(name, `#error ${spell(rest)}`.trim());
    else report.error(name, `there is no directive #${name.text}`, { help: suggest(name.text, DIRECTIVES) });
  }

  #conditional(name: Token, rest: readonly Token[]): void {
    const report: Report = this.#report;
    if (name.text.startsWith("if")) {
      this.#conditionals.push({ at: name, isActive: false, isSettled: !this.#isActive });
    }
    const conditional = this.#conditionals.at(-1) ?? report.fail(name, `this #${name.text} has no #if`);
    if (name.text === "endif") this.#conditionals.pop();
    else if (conditional.otherwise) {
      report.error(name, `#${name.text} cannot follow #else`, noteAt(conditional.otherwise, "the #else is here"));
    }
    if (name.text === "else") conditional.otherwise = name;
    if (name.text === "else" || name.text === "endif") this.#expectEnd(name, rest[0]);
    conditional.isActive = false;
    if (conditional.isSettled || name.text === "endif") return;
    conditional.isActive = this.#holds(name, rest);
    conditional.isSettled = conditional.isActive;
  }

  #holds(name: Token, rest: readonly Token[]): boolean {
    if (name.text === "else") return true;
    if (name.text.endsWith("def")) {
      if (rest[0]?.kind !== "name") this.#report.fail(rest[0] ?? name, `#${name.text} needs the name of a macro`);
      this.#expectEnd(name, rest[1]);
      return isDefined(this.#table, rest[0]) === (name.text === "ifdef");
    }
    const expression = new DirectiveExpression(this.#table, this.#language, name, rest);
    const value = attempt(() => expression.evaluate());
    const extra = expression.finish();
    if (value !== undefined) this.#expectEnd(name, extra);
    return Boolean(value);
  }

  #expectEnd(directive: Token, extra: Token | undefined): void {
    if (extra) this.#report.error(extra, `unexpected "${extra.text}" at the end of #${directive.text}`);
  }

  #macroName(directive: Token, [name, extra]: readonly Token[], isAlone: boolean): Token {
    const report: Report = this.#report;
    if (name?.kind !== "name") report.fail(name ?? directive, `#${directive.text} needs the name of a macro`);
    if (name.text.startsWith("GL_")) report.fail(name, 'the names of macros that start with "GL_" are reserved');
    if (name.text === "defined" || (this.#language.es && DYNAMIC_MACROS.includes(name.text))) {
      report.fail(name, `"${name.text}" cannot be changed`);
    }
    if (isAlone) this.#expectEnd(directive, extra);
    return name;
  }

  #define(directive: Token, rest: readonly Token[]): void {
    const macro = readMacro(this.#macroName(directive, rest, false), rest.slice(1), this.#report);
    const { name } = macro;
    const earlier = this.#table.macros.get(name.text);
    this.#table.macros.set(name.text, macro);
    if (!earlier || sameMacro(earlier, macro)) return;
    this.#report.error(name, `the macro "${name.text}" is already defined as something else`, {
      ...noteAt(earlier.name, "it was defined here"),
      help: `put \`#undef ${name.text}\` before this`,
    });
  }

  #includeFile(directive: Token, rest: readonly Token[]): void {
    const report: Report = this.#report;
    const name = /^"(.+)"$|^<(.+)>$/.exec(spell(rest))?.slice(1).join("");
    if (!name) report.fail(rest[0] ?? directive, '#include needs a file, as "name" or <name>');
    const at = { ...rest[0], offset: rest[0].offset + 1 };
    if (!this.#include) report.fail(at, `cannot include "${name}": there are no files here`);
    if (this.#files.length > LIMITS.includeDepth) report.exceed(at, "includes nest deeper than", LIMITS.includeDepth);
    let source: Source;
    try {
      source = this.#include(name, this.#file.lexer.source.path, rest[0].text === "<");
    } catch (error) {
      if (!(error instanceof RastrumError)) throw error;
      report.error(at, `cannot include "${name}": ${error.message}`, { help: error.diagnostics[0]?.help });
      // All that the file declares would be reported as missing.
      throw report.problems.toError();
    }
    if (this.#includedOnce.has(source.path)) return;
    // A file may be open twice, because its guard ends the recursion the second time.
    if (this.#files.filter(({ lexer }) => lexer.source.path === source.path).length > 1) {
      report.fail(at, `"${name}" includes itself`, { help: "begin it with `#pragma once`" });
    }
    this.#open(source, at);
  }

  #line(directive: Token, rest: readonly Token[]): void {
    const expression = new DirectiveExpression(this.#table, this.#language, directive, rest);
    try {
      const firstOfNext = this.#language.has("330 es310") ? 1 : 0;
      this.#file.lineShift = expression.evaluate() - firstOfNext - lineAndColumn(directive)[0];
      if (expression.token.kind === "end" || expression.token.kind === "string") return;
      this.#file.number = expression.evaluate();
      this.#expectEnd(directive, expression.finish());
    } finally {
      expression.finish();
    }
  }

  #pragma(rest: readonly Token[]): void {
    const text = rest.map(({ text }) => text).join("");
    if (text === "once") this.#includedOnce.add(this.#file.lexer.source.path);
    else this.#language.pragmas.add(text);
  }

  #predefined(name: Token): number | undefined {
    switch (name.text) {
      case "__LINE__":
        return lineAndColumn(name)[0] + this.#file.lineShift;
      case "__FILE__":
        return this.#file.number;
      case "__VERSION__":
        return this.#language.version;
      case "VULKAN":
        return 100;
      default:
        return name.text.startsWith("GL_") && isLanguageMacro(name.text, this.#language) ? 1 : undefined;
    }
  }
}

function spell(tokens: readonly Token[]): string {
  return tokens.map(({ text, followsSpace }, i) => (i > 0 && followsSpace ? ` ${text}` : text)).join("");
}
