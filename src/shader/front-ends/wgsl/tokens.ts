/** A word, a number, one character of punctuation, or a pair of brackets with all that lies between them. */
export interface Token {
  readonly text: string;
  /** The offset in the user's code that a mistake in it is blamed on. */
  readonly origin: number;
  /** Whether it touches the token before it, as the second character of an operator does. */
  readonly touches?: boolean;
  readonly items?: readonly Token[];
}

export type Tokens = readonly Token[];

const MAX_NESTING = 200;
const CLOSERS: Readonly<Record<string, string>> = { "(": ")", "[": "]", "{": "}", "<": ">" };
/** After any other word, `<` compares or shifts. */
const TAKES_TEMPLATE = /^(array|atomic|binding_array|bitcast|mat\dx\d|ptr|texture_\w+|var|vec\d)$/;
const LEXEME =
  /\s+|0[xX][\da-fA-F.]+(?:[pP][+-]?\d+)?\w*|(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?\w*|[\p{XID_Continue}$]+|./suy;

export const isName = (token?: Token): boolean => token !== undefined && /^[\p{XID_Start}_]/u.test(token.text);

/** Undefined if the brackets do not match or nest too deeply, which is left for the compiler to say. */
export function tokenize(code: string): Tokens | undefined {
  const open: { text: string; items: Token[] }[] = [{ text: "", items: [] }];
  let touches = false;
  for (let origin = 0; origin < code.length; ) {
    const text = lexemeAt(code, origin);
    const { text: bracket, items } = open[open.length - 1];
    const isSpace = /^(\s|\/[/*])/.test(text);
    if (text === CLOSERS[bracket]) open.pop();
    else if (/^[)\]}]$/.test(text) || open.length > MAX_NESTING) return undefined;
    else if (/^[([{]$/.test(text) || (text === "<" && TAKES_TEMPLATE.test(items.at(-1)?.text ?? ""))) {
      const group = { text, origin, items: [] };
      items.push(group);
      open.push(group);
    } else if (!isSpace) items.push({ text, origin, touches });
    touches = !isSpace && /^\W$/.test(text) && text !== CLOSERS[bracket];
    origin += text.length;
  }
  return open.length === 1 ? open[0].items : undefined;
}

function lexemeAt(code: string, start: number): string {
  if (code.startsWith("//", start)) return matchAt(/.*/y, code, start);
  if (!code.startsWith("/*", start)) return matchAt(LEXEME, code, start);
  // Block comments nest.
  const marks = /\/\*|\*\//g;
  marks.lastIndex = start;
  let depth = 0;
  for (let mark = marks.exec(code); mark; mark = marks.exec(code)) {
    depth += mark[0] === "/*" ? 1 : -1;
    if (depth === 0) return code.slice(start, marks.lastIndex);
  }
  return code.slice(start);
}

function matchAt(pattern: RegExp, code: string, start: number): string {
  pattern.lastIndex = start;
  return pattern.exec(code)?.[0] ?? code[start];
}

/** New code, blamed on the place of a token. */
export function wgsl({ origin }: Pick<Token, "origin">) {
  return (texts: TemplateStringsArray, ...parts: readonly (string | Tokens)[]): Token[] => {
    const spelt = parts.map((part, i) => (typeof part === "string" ? part : ` $${i} `));
    const fill = (tokens: Tokens): Token[] =>
      tokens.flatMap((token) => {
        const part = token.text.startsWith("$") && parts[Number(token.text.slice(1))];
        if (typeof part === "object") return part.map((each, i) => (i === 0 ? { ...each, touches: false } : each));
        return { ...token, origin, items: token.items && fill(token.items) };
      });
    return fill(tokenize(String.raw(texts, ...spelt)) ?? []);
  };
}

/** Text, with a way back from an offset in it to the user's code. */
export interface Printed {
  readonly text: string;
  originOf(offset: number): number;
}

/** A line ends after each statement, since the compiler quotes whole lines. */
export function print(tokens: Tokens): Printed {
  let text = "";
  const places: (readonly [offset: number, origin: number])[] = [];
  const write = (token: Token) => {
    if (!token.touches) text += " ";
    places.push([text.length, token.origin]);
    text += token.text === ";" ? ";\n" : token.text;
    if (!token.items) return;
    token.items.forEach(write);
    text += ` ${CLOSERS[token.text]}`;
  };
  tokens.forEach(write);
  return { text, originOf: (offset) => places.findLast(([start]) => start <= offset)?.[1] ?? 0 };
}

/** The parts between separators. A separator at the end begins no part. */
export function split(tokens: Tokens = [], separator = ","): Token[][] {
  const parts: Token[][] = [[]];
  for (const token of tokens) {
    if (token.text === separator) parts.push([]);
    else parts[parts.length - 1].push(token);
  }
  return parts[parts.length - 1].length > 0 ? parts : parts.slice(0, -1);
}

export const joined = (parts: readonly Tokens[]): Token[] =>
  parts.flatMap((part, i) => (i === 0 ? part : [{ text: ",", origin: part[0]?.origin ?? 0 }, ...part]));

/** Every token, at any depth, that names a declaration or a built-in: not a member, nor an attribute. */
export function* references(tokens: Tokens): Generator<Token> {
  for (const [i, token] of tokens.entries()) {
    if (token.items) yield* references(token.items);
    else if (isReference(tokens, i)) yield token;
  }
}

export const isReference = (tokens: Tokens, i: number): boolean =>
  isName(tokens[i]) && tokens[i - 1]?.text !== "." && tokens[i - 1]?.text !== "@";

/** Replaces each reference that `change` gives something for. */
export function replaceNames(tokens: Tokens, change: (name: Token) => Tokens | undefined): Token[] {
  return tokens.flatMap((token, i) => {
    if (token.items) return { ...token, items: replaceNames(token.items, change) };
    return (isReference(tokens, i) && change(token)) || token;
  });
}

/** Replaces each call that `change` gives something for, from the inside out. */
export function replaceCalls(tokens: Tokens, change: (name: Token, args: Token[][]) => Tokens | undefined): Token[] {
  const result: Token[] = [];
  for (const [i, token] of tokens.entries()) {
    const items = token.items && replaceCalls(token.items, change);
    const isCall = token.text === "(" && isReference(tokens, i - 1) && tokens[i - 2]?.text !== "fn";
    const replacement = isCall && change(tokens[i - 1], split(items));
    if (replacement) result.splice(-1, 1, ...replacement);
    else result.push(items ? { ...token, items } : token);
  }
  return result;
}
