import { isName, isReference, references, split, type Token, type Tokens } from "./tokens.ts";

/** A directive or a declaration, of a module or inside a function, or a function's parameter. */
export interface Declaration {
  /** Its keyword. A parameter has none. */
  readonly kind: string;
  readonly name: Token;
  readonly type: Tokens;
  /** What follows `=`. */
  readonly value: Tokens;
  readonly attributes: Tokens;
  /** All of it, with its attributes and its `;`. */
  readonly tokens: Tokens;
}

const DECLARES = /^(const|let|var)$/;
/** What a renamed local ends in, before its number. No message shows it. */
const RENAMED = "_shadowing_";

export const withoutRenaming = (message: string): string => message.replace(new RegExp(`${RENAMED}\\d+`, "g"), "");

export function readDeclaration(tokens: Tokens): Declaration {
  let start = 0;
  while (tokens[start]?.text === "@") start += tokens[start + 2]?.text === "(" ? 3 : 2;
  const all = tokens.slice(start, tokens.at(-1)?.text === ";" ? -1 : undefined);
  const kind = all[1]?.text === ":" ? "" : (all[0]?.text ?? "");
  const [name = tokens[0], ...rest] = all.slice(!kind ? 0 : all[1]?.text === "<" ? 2 : 1);
  const equals = rest.findIndex(({ text }) => text === "=");
  const type = rest[0]?.text === ":" ? rest.slice(1, equals < 0 ? undefined : equals) : [];
  const value = equals < 0 ? [] : rest.slice(equals + 1);
  return { kind, name, type, value, attributes: tokens.slice(0, start), tokens };
}

/** The directives and declarations of a module. */
export function outline(tokens: Tokens): Declaration[] {
  const ends = tokens.flatMap(({ text }, i) =>
    text === ";" || text === "{" || i === tokens.length - 1 ? [i + 1] : [],
  );
  return ends.map((end, i) => readDeclaration(tokens.slice(ends[i - 1] ?? 0, end)));
}

export const tokensOf = (module: readonly Declaration[]): Tokens => module.flatMap(({ tokens }) => tokens);

/** What stands in the brackets of an attribute. */
export function attribute({ attributes }: Declaration, name: string): Tokens | undefined {
  return attributes.find((_, i) => attributes[i - 1]?.text === name && attributes[i - 2]?.text === "@")?.items;
}

/** The parts of a function that follow its name. */
export function functionParts({ name, tokens }: Declaration): {
  parameters: Declaration[];
  result: Tokens;
  body: Tokens;
} {
  const [list, ...rest] = tokens.slice(tokens.indexOf(name) + 1);
  const parameters = split(list?.items).filter((part) => part.length > 0);
  return { parameters: parameters.map(readDeclaration), result: rest.slice(0, -1), body: rest.at(-1)?.items ?? [] };
}

/** The end of the statement that begins at `start`, if that declares something. */
function declarationEnd(tokens: Tokens, start: number): number | undefined {
  if (!DECLARES.test(tokens[start].text)) return undefined;
  let end = start;
  while (end < tokens.length && tokens[end].text !== ";") end++;
  return end + 1;
}

/** Replaces each declaration in a function's body by what `change` gives for it, in the order of the text. */
export function replaceLocals(body: Tokens, change: (local: Declaration) => Tokens): Token[] {
  const result: Token[] = [];
  for (let i = 0; i < body.length; ) {
    const [token, end] = [body[i], declarationEnd(body, i)];
    if (end) result.push(...change(readDeclaration(body.slice(i, end))));
    else result.push(token.items ? { ...token, items: replaceLocals(token.items, change) } : token);
    i = end ?? i + 1;
  }
  return result;
}

/** A function's parameters and local declarations. */
export function localsOf(func: Declaration): Declaration[] {
  const { parameters, body } = functionParts(func);
  const locals = [...parameters];
  replaceLocals(body, (local) => {
    locals.push(local);
    return [];
  });
  return locals;
}

/**
 * Renames each local that has the name of another in its function, or of anything outside functions that the module
 * declares or uses. A name then means one thing throughout a function, and code can be moved into it.
 */
export function withoutShadowing(module: readonly Declaration[]): Declaration[] {
  const outer = new Set(module.map(({ name }) => name.text));
  const functions = module.filter(({ kind }) => kind === "fn");
  for (const { kind, value, type } of module) {
    if (kind !== "fn") for (const { text } of references([...type, ...value])) outer.add(text);
  }
  for (const func of functions)
    renameLocals(
      func,
      (name) => name,
      (name) => outer.add(name),
    );
  return module.map((declaration) => {
    if (declaration.kind !== "fn") return declaration;
    const seen = new Set<string>();
    const rename = (name: string) => {
      const unique = outer.has(name) || seen.has(name) ? `${name}${RENAMED}${seen.size}` : name;
      seen.add(unique);
      return unique;
    };
    return readDeclaration(renameLocals(declaration, rename, () => {}));
  });
}

/** `rename` is called once for each local, and `foundOuter` for each reference to anything else. */
function renameLocals(func: Declaration, rename: (name: string) => string, foundOuter: (name: string) => void): Tokens {
  type Scope = ReadonlyMap<string, string>[];

  function declare({ tokens, name }: Declaration, scope: Scope, names: Map<string, string>): Token[] {
    const at = tokens.indexOf(name);
    const [before, after] = [tokens.slice(0, at), visit(tokens.slice(at + 1), scope)];
    if (isName(name)) names.set(name.text, rename(name.text));
    return [...before, { ...name, text: names.get(name.text) ?? name.text }, ...after];
  }

  function visit(tokens: Tokens, outside: Scope, names = new Map<string, string>()): Token[] {
    const scope = [names, ...outside];
    const result: Token[] = [];
    // What the head of a `for` declares lasts through its body.
    let head: Map<string, string> | undefined;
    for (let i = 0; i < tokens.length; ) {
      const [token, end] = [tokens[i], declarationEnd(tokens, i)];
      if (end) result.push(...declare(readDeclaration(tokens.slice(i, end)), scope, names));
      else if (token.items && tokens[i - 1]?.text === "for") {
        head = new Map();
        result.push({ ...token, items: visit(token.items, scope, head) });
      } else if (token.items) {
        result.push({ ...token, items: visit(token.items, head ? [head, ...scope] : scope) });
        if (token.text === "{") head = undefined;
      } else if (isReference(tokens, i)) {
        const local = scope.find((each) => each.has(token.text))?.get(token.text);
        if (!local) foundOuter(token.text);
        result.push({ ...token, text: local ?? token.text });
      } else result.push(token);
      i = end ?? i + 1;
    }
    return result;
  }

  const { tokens, name } = func;
  const [list, body] = [tokens[tokens.indexOf(name) + 1], tokens[tokens.length - 1]];
  const names = new Map<string, string>();
  const parameters = functionParts(func).parameters.flatMap((parameter) => [
    ...declare(parameter, [], names),
    { text: ",", origin: parameter.name.origin },
  ]);
  return tokens.map((token) => {
    if (token === list && token.text === "(") return { ...token, items: parameters };
    return token === body && token.items ? { ...token, items: visit(token.items, [], names) } : token;
  });
}
