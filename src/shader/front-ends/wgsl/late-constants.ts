import { checkLimit } from "../../spirv/spirv-errors.ts";
import { type Declaration, localsOf, readDeclaration, replaceLocals } from "./outline.ts";
import { isReference, joined, references, replaceCalls, replaceNames, type Tokens, wgsl } from "./tokens.ts";

const MAX_COPIED_TOKENS = 1_000_000;
const MAX_CHAIN = 250;
const CHAIN = "the length of a chain of constants, each defined by the next,";

/** The built-in functions that WGSL allows in a constant expression, and that naga cannot work out. */
const ON_FLOATS = /^(determinant|faceForward|frexp|ldexp|mix|modf|reflect|refract|smoothstep|transpose)$/;
const ON_BITS = /^(bitcast|extractBits|insertBits|quantizeToF16|(un)?pack\dx\w+)$/;

/** A type or a literal that makes an expression concrete. */
const CONCRETE = /^([fiu]\d\d|(vec\d|mat\dx\d)[fhiu]|(?!0[xX])[\d.].*[fh]|0[xX].*[pP].*[fh])$/;

type Scope = ReadonlyMap<string, Declaration>;

const byName = (declarations: readonly Declaration[]) => declarations.map((each) => [each.name.text, each] as const);

/**
 * Leaves to the shader what naga cannot work out while compiling. A `const` that needs one of those functions is
 * replaced by its expression wherever it is used, and the translator folds that instead.
 */
export function computeLate(module: readonly Declaration[]): Declaration[] {
  const outer: Scope = new Map(byName(module));
  const budget = { tokens: 0 };
  const ofModule = new Constants(outer, budget);
  return module.flatMap((declaration) => {
    if (ofModule.isLate(declaration)) return [];
    if (declaration.kind === "struct") return declaration;
    if (declaration.kind !== "fn") return readDeclaration(ofModule.expand(declaration.tokens));
    const constants = new Constants(new Map([...outer, ...byName(localsOf(declaration))]), budget);
    const kept = replaceLocals(declaration.tokens, (local) => (constants.isLate(local) ? [] : local.tokens));
    return readDeclaration(constants.expand(kept));
  });
}

class Constants {
  readonly #scope: Scope;
  readonly #budget: { tokens: number };
  readonly #late = new Map<string, boolean>();
  readonly #concrete = new Map<string, boolean>();
  #depth = 0;

  constructor(scope: Scope, budget: { tokens: number }) {
    this.#scope = scope;
    this.#budget = budget;
  }

  isLate({ kind, name, value }: Declaration): boolean {
    return (
      kind === "const" &&
      this.#remembered(this.#late, name.text, () =>
        [...references(value)].some(({ text }) => {
          const declared = this.#scope.get(text);
          return declared ? this.isLate(declared) : ON_FLOATS.test(text) || ON_BITS.test(text);
        }),
      )
    );
  }

  expand(tokens: Tokens, depth = 0): Tokens {
    checkLimit(CHAIN, depth, MAX_CHAIN);
    // At run time no number can stay abstract.
    const concrete = replaceCalls(tokens, (name, [first, ...rest]) => {
      if (!ON_FLOATS.test(name.text) || this.#scope.has(name.text) || !first) return undefined;
      const floats = name.text === "ldexp" ? first : joined([first, ...rest]);
      const args = joined([wgsl(name)`(${first}) * 1f`, ...rest]);
      return this.#isConcrete(floats) ? undefined : wgsl(name)`${[name]}(${args})`;
    });
    return replaceNames(concrete, (name) => {
      const declared = this.#scope.get(name.text);
      if (!declared || !this.isLate(declared)) return undefined;
      const { type, value } = declared;
      this.#budget.tokens += 1 + [...references(value)].length;
      checkLimit("the size of the constants that are worked out in the shader", this.#budget.tokens, MAX_COPIED_TOKENS);
      const converts = /^([fiu]\d\d|vec\d\w?|mat\dx\d\w?)$/.test(type[0]?.text ?? "");
      return wgsl(name)`${converts ? type : []}(${this.expand(value, depth + 1)})`;
    });
  }

  #isConcrete(tokens: Tokens): boolean {
    return tokens.some(({ text, items }, i) => {
      if (items) return this.#isConcrete(items);
      const declared = isReference(tokens, i) && this.#scope.get(text);
      if (!declared) return CONCRETE.test(text) || /^unpack/.test(text);
      if (declared.kind !== "const" || declared.type.length > 0) return true;
      return this.#remembered(this.#concrete, text, () => this.#isConcrete(declared.value));
    });
  }

  /** A constant that is defined by itself gets no for an answer, and is left for the compiler to refuse. */
  #remembered(answers: Map<string, boolean>, name: string, ask: () => boolean): boolean {
    checkLimit(CHAIN, ++this.#depth, MAX_CHAIN);
    if (!answers.has(name)) answers.set(name, false).set(name, ask());
    this.#depth--;
    return answers.get(name) === true;
  }
}
