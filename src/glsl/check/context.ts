import type { Language } from "../language/language.ts";
import { LIMITS } from "../language/limits.ts";
import { noteAt, type Report } from "../language/report.ts";
import type { Token } from "../language/token.ts";
import type { Statement, UserFunction, Variable } from "../language/tree.ts";
import { type ArrayType, isUnsized, type Qualifiers, scalarsIn, type Type } from "../language/types.ts";

/** What a name stands for. */
export type Meaning = { readonly at: Token } & (
  | { readonly kind: "variable"; readonly variable: Variable }
  /** Of a block without an instance name. */
  | { readonly kind: "member"; readonly variable: Variable; readonly index: number }
  | { readonly kind: "type"; readonly type: Type }
  | { readonly kind: "function"; readonly overloads: UserFunction[] }
  /** The name of a block, which nothing else may have. */
  | { readonly kind: "block" }
  /** Something whose declaration was wrong. Its uses are passed over in silence. */
  | { readonly kind: "broken" }
);

interface Scope {
  readonly names: Map<string, Meaning>;
  /** Set by `precision` statements, by the name of the type. */
  precisions?: Map<string, string>;
}

/** A stretch of locations or bytes that a declaration has taken. */
export interface Claim {
  readonly at: Token;
  readonly first: number;
  readonly last: number;
  /** For locations, a bit for each component; for bytes, their alignment. */
  readonly components: number;
  /** For locations: what must agree between those that share one. */
  readonly flavor: string;
}

/** Where the checker stands inside a function. */
export interface FunctionState {
  /** Missing if its header is wrong. */
  readonly self?: UserFunction;
  /** The control flow around this point. */
  readonly inside: ("if" | "switch" | "loop")[];
  hasReturned: boolean;
}

/** All that is known of a shader so far. */
export class Context {
  readonly language: Language;
  readonly report: Report;
  readonly globals: Variable[] = [];
  readonly prologue: Statement[] = [];
  readonly functions: UserFunction[] = [];
  /** The calls that the initializers of globals make. */
  readonly initializers = { calls: new Map<UserFunction, Token>() };
  /** See `Program`. */
  readonly modes: Qualifiers = new Map();
  /** The same by what they choose, such as "spacing". */
  readonly choices: Qualifiers = new Map();
  /** Whether a declaration that may have set a mode was wrong. */
  hasWrongMode = false;
  isPrecise = false;
  /** Outside a fragment shader, where the layout must say which invocations are neighbours. */
  firstDerivative?: Token;
  readonly feedbackStrides: Qualifiers = new Map();
  workgroupSize?: Variable;
  /** The layout qualifiers that declarations inherit, by storage. */
  readonly defaults = new Map<string, Qualifiers>();
  /** By what they are claims on, such as "in" or "xfb 0". */
  readonly claims = new Map<string, Claim[]>();
  /** Things of which a shader has one at most, such as a push constant block or a block of some name. */
  readonly unique = new Map<string, Token>();
  /** The built-in variables that have been named. */
  readonly builtIns = new Map<string, Meaning>();
  /** Names that are not reported as undeclared: they have been, or a statement with a syntax error had them. */
  readonly excused = new Set<string>();
  /** Those with a wrong header. A call that fits no other overload is passed over in silence. */
  readonly brokenFunctions = new Set<string>();
  /** Arrays without a size, which in the end take the least that their indices allow. */
  readonly openArrays: ArrayType[] = [];
  function?: FunctionState;
  /** Whether the expression that is being checked has to be constant. */
  needsConstant = false;
  expressionDepth = 0;
  readonly #scopes: Scope[] = [{ names: new Map() }];
  #constantScalars = 0;

  constructor(language: Language, report: Report) {
    this.language = language;
    this.report = report;
  }

  get isGlobal(): boolean {
    return this.#scopes.length === 1;
  }

  openScope(): void {
    this.#scopes.push({ names: new Map() });
  }

  closeScope(): void {
    this.#scopes.pop();
  }

  lookUp(name: string): Meaning | undefined {
    for (let i = this.#scopes.length - 1; i >= 0; i--) {
      const meaning = this.#scopes[i].names.get(name);
      if (meaning) return meaning;
    }
    return undefined;
  }

  /** In the innermost scope only. */
  lookUpHere(name: string): Meaning | undefined {
    return this.#scopes[this.#scopes.length - 1].names.get(name);
  }

  /** In the outermost scope only. */
  lookUpGlobal(name: string): Meaning | undefined {
    return this.#scopes[0].names.get(name);
  }

  namesOf(...kinds: Meaning["kind"][]): string[] {
    const entries = this.#scopes.toReversed().flatMap(({ names }) => [...names]);
    return entries.flatMap(([name, { kind }]) => (kinds.includes(kind) ? name : []));
  }

  /** Names something after the token that it is declared at. Functions are global wherever they are declared. */
  declare(meaning: Meaning): void {
    const { at } = meaning;
    const { names } = this.#scopes[meaning.kind === "function" ? 0 : this.#scopes.length - 1];
    const earlier = names.get(at.text);
    if (earlier && meaning.kind === "broken") return;
    if (meaning.kind !== "broken") this.checkName(at);
    if (earlier && earlier.kind !== "broken") {
      this.report.error(at, `"${at.text}" is already declared`, noteAt(earlier.at, "the first declaration is here"));
    }
    names.set(at.text, meaning);
  }

  checkName(at: Token): void {
    if (at.text.startsWith("gl_")) this.report.error(at, 'names that start with "gl_" are reserved');
  }

  /** Reports the second of something. */
  claimUnique(what: string, at: Token, message = `a shader can have only one ${what}`): void {
    const first = this.unique.get(what);
    if (first) this.report.error(at, message, noteAt(first, "the first is here"));
    else this.unique.set(what, at);
  }

  keepOpen(type: Type): void {
    if (isUnsized(type)) this.openArrays.push(type);
  }

  setPrecision(type: string, precision: string, everywhere = false): void {
    const scope = this.#scopes[everywhere ? 0 : this.#scopes.length - 1];
    scope.precisions = (scope.precisions ?? new Map()).set(type, precision);
  }

  precisionOf(type: string): string | undefined {
    return this.#scopes.findLast(({ precisions }) => precisions?.has(type))?.precisions?.get(type);
  }

  /** Refuses to compute with the 8- and 16-bit types where only their storage is enabled. */
  requireArithmetic(type: Type, at: Token, what: string): void {
    if (type.kind === "numeric" && type.scalar.bits >= 32) return;
    for (const { name, bits, arithmetic } of scalarsIn(type)) {
      if (bits < 32) this.language.require(arithmetic, at, `${what} ${name}`);
    }
  }

  /** Accounts for the memory and the time that a constant takes. */
  spend(scalars: number, at: Token): void {
    this.#constantScalars += scalars;
    if (this.#constantScalars <= LIMITS.constantScalars) return;
    this.report.exceed(at, "the shader's constants have more scalars than", LIMITS.constantScalars);
  }
}
