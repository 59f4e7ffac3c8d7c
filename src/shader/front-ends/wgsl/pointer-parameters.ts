import { checkLimit } from "../../spirv/spirv-errors.ts";
import { type Declaration, functionParts, localsOf, readDeclaration, replaceLocals } from "./outline.ts";
import { isName, joined, print, references, replaceCalls, split, type Token, type Tokens, wgsl } from "./tokens.ts";

const MAX_COPIES = 2000;

/** Says that something is valid WGSL and cannot be compiled, and what to write instead. */
export type Refuse = (at: Token, message: string, help: string) => never;

/** What a pointer points at: a variable or a pointer parameter, and the members and elements that lead on from it. */
interface Path {
  readonly root: Declaration;
  readonly steps: readonly (string | Tokens)[];
}

/**
 * naga takes only a pointer to the whole of a private or function variable as an argument. For any other, the function
 * is copied: the copy takes the indices of the path, and a pointer to its root if that is a local, and forms the pointer
 * itself.
 */
export function passWholeVariables(module: readonly Declaration[], refuse: Refuse): Declaration[] {
  const outer = new Map(module.map((each) => [each.name.text, each]));
  const pointerType = (type: Tokens, depth = 0): Tokens | undefined => {
    const alias = outer.get(type[0]?.text);
    if (alias?.kind === "alias" && depth < module.length) return pointerType(alias.value, depth + 1);
    return type[0]?.text === "ptr" ? type[1]?.items : undefined;
  };
  const needsCopy = ({ type }: Declaration) => /^(storage|uniform|workgroup)$/.test(pointerType(type)?.[0]?.text ?? "");
  const pending = module.filter((each) => each.kind !== "fn" || !functionParts(each).parameters.some(needsCopy));
  const copies = new Map<string, string>();

  function rewrite(func: Declaration): Declaration {
    const locals = new Map(localsOf(func).map((each) => [each.name.text, each]));
    const find = (name: string) => locals.get(name) ?? outer.get(name);
    const paths = new Map<string, Path>();
    const captured = new Set<string>();

    /** The index of a pointer that has a name was worked out when that was declared. */
    const capture = ({ kind, name, value, tokens }: Declaration): Tokens => {
      const path = kind === "let" ? pathOf(value, find, paths, true) : undefined;
      if (!path) return tokens;
      const own = (step: string | Tokens): step is Tokens => typeof step !== "string" && !captured.has(step[0]?.text);
      const lets: Token[] = [];
      const steps = path.steps.map((step, i) => {
        if (!own(step)) return step;
        const index = `${name.text}_index_${i}`;
        captured.add(index);
        lets.push(...wgsl(name)`let ${index} = ${step};`);
        return wgsl(name)`${index}`;
      });
      paths.set(name.text, { ...path, steps });
      return lets.length === 0 ? tokens : [...lets, ...declarePointer(name, [], { ...path, steps })];
    };

    function redirect(name: Token, args: Token[][]): Tokens | undefined {
      const callee = find(name.text);
      if (callee?.kind !== "fn") return undefined;
      const { parameters, result, body } = functionParts(callee);
      if (parameters.length !== args.length) return undefined;
      const passed = parameters.map((parameter, i) => {
        const path = pointerType(parameter.type) && pathOf(args[i], find, paths, true);
        return path && (path.steps.length > 0 || needsCopy(parameter)) ? unpack(parameter, path) : undefined;
      });
      if (!passed.some(Boolean)) return undefined;
      const list = joined(passed.flatMap((each, i) => each?.parameters ?? [parameters[i].tokens]));
      const prologue = passed.flatMap((each) => each?.prologue ?? []);
      const key = print([name, ...list, ...prologue]).text;
      const copy = copies.get(key) ?? `${name.text}_copy_${copies.size}`;
      if (!copies.has(key)) {
        checkLimit("the number of functions, each counted for every path to its pointers,", copies.size, MAX_COPIES);
        pending.push(readDeclaration(wgsl(callee.name)`fn ${copy}(${list}) ${result} { ${prologue} ${body} }`));
      }
      copies.set(key, copy);
      return wgsl(name)`${copy}(${joined(passed.flatMap((each, i) => each?.args ?? [args[i]]))})`;
    }

    function unpack({ name, type }: Declaration, { root, steps }: Path) {
      const code = wgsl(name);
      const indices = steps.flatMap((step, i) =>
        typeof step === "string" ? [] : [[`${name.text}_at_${i}`, step] as const],
      );
      const parameters: Tokens[] = indices.map(([index]) => code`${index}: u32`);
      const args: Tokens[] = indices.map(([, value]) => code`u32(${value})`);
      let base = root;
      if (locals.has(root.name.text)) {
        const rootType = root.kind === "var" ? code`ptr<function, ${typeOf(root, find) ?? untyped(root)}>` : root.type;
        base = readDeclaration(code`${name.text}_root: ${rootType}`);
        parameters.push(base.tokens);
        args.push(code`${root.kind === "var" ? "&" : ""}${[root.name]}`);
      }
      const inner = steps.map((step, i) => (typeof step === "string" ? step : code`${name.text}_at_${String(i)}`));
      return { parameters, args, prologue: declarePointer(name, type, { root: base, steps: inner }) };
    }

    const untyped = ({ name }: Declaration) =>
      refuse(
        name,
        `a pointer to a part of \`${name.text}\` is passed to a function, which needs its type to be written out`,
        `declare it as \`var ${name.text}: TYPE = …\``,
      );

    const takesPointer = ({ text }: Token) => {
      const callee = find(text);
      return callee?.kind === "fn" && functionParts(callee).parameters.some(({ type }) => pointerType(type));
    };
    if (![...references(functionParts(func).body)].some(takesPointer)) return func;
    return readDeclaration(replaceCalls(replaceLocals(func.tokens, capture), redirect));
  }

  const done: Declaration[] = [];
  // An array's iterator visits the copies that are added on the way.
  for (const declaration of pending) done.push(declaration.kind === "fn" ? rewrite(declaration) : declaration);
  return done;
}

function declarePointer(name: Token, type: Tokens, { root, steps }: Path): Tokens {
  const code = wgsl(name);
  const base = root.kind === "var" ? [root.name] : code`(*${[root.name]})`;
  const path = steps.flatMap((step) => (typeof step === "string" ? code`.${step}` : code`[${step}]`));
  return code`let ${[name]} ${type.length > 0 ? ":" : ""} ${type} = &${base} ${path};`;
}

type Find = (name: string) => Declaration | undefined;

/** Undefined for an expression that is not a pointer, or else a reference, to a part of a variable. */
function pathOf(tokens: Tokens, find: Find, named: ReadonlyMap<string, Path>, isPointer: boolean): Path | undefined {
  const [first, ...rest] = tokens;
  if (!first) return undefined;
  if (first.text === (isPointer ? "&" : "*")) return pathOf(rest, find, named, !isPointer);
  if (isPointer && rest.length > 0) return undefined;
  // A member or an element can be taken of a pointer as well.
  const start = (asPointer: boolean): Path | undefined => {
    if (first.text === "(") return pathOf(first.items ?? [], find, named, asPointer);
    const root = find(first.text);
    if (asPointer && root?.kind === "let") return named.get(first.text);
    return root?.kind === (asPointer ? "" : "var") ? { root, steps: [] } : undefined;
  };
  const base = start(isPointer) ?? (rest.length > 0 ? start(true) : undefined);
  const steps = [...(base?.steps ?? [])];
  for (const [i, token] of rest.entries()) {
    if (token.text === "[") steps.push(token.items ?? []);
    else if (rest[i - 1]?.text === "." && isName(token)) steps.push(token.text);
    else if (token.text !== ".") return undefined;
  }
  return base && { root: base.root, steps };
}

/** The type of a variable, if its declaration or its initializer spells that out. */
function typeOf({ type, value }: Declaration, find: Find, depth = 0): Tokens | undefined {
  if (type.length > 0) return type;
  const [first, second] = value;
  const declared = first && find(first.text);
  if (value.length === 1) return declared && depth < 16 ? typeOf(declared, find, depth + 1) : undefined;
  if (value.length !== (second?.text === "<" ? 3 : 2) || value.at(-1)?.text !== "(") return undefined;
  if (declared?.kind === "fn") return functionParts(declared).result.slice(2);
  if (declared || second.text === "<" || /^(vec\d|mat\dx\d)\w$/.test(first.text)) return value.slice(0, -1);
  const elements = first.text === "array" ? split(second.items) : [];
  const element = elements[0] && typeOf({ ...readDeclaration(value), type: [], value: elements[0] }, find, depth + 1);
  return element && wgsl(first)`array<${element}, ${String(elements.length)}>`;
}
