import { InputError } from "../base/errors.ts";
import type { Problems } from "../base/problems.ts";
import { suggest } from "../base/suggest.ts";
import { fillIn } from "./decode/text.ts";
import { compileValue } from "./expression/compile-expression.ts";
import type { Value, Variables } from "./expression/value.ts";
import type { Moment } from "./staged.ts";
import { constant, oncePerFrame, type Staged } from "./staged.ts";
import { type Entry, type Tree, textOf } from "./tree.ts";

/** The scene's params with their overrides in place. */
export function overrideParams(
  params: readonly Entry[],
  overrides: ReadonlyMap<string, string>,
  problems: Problems,
): Entry[] {
  const names = params.map(({ key }) => key);
  for (const name of overrides.keys()) {
    if (names.includes(name)) continue;
    const help = suggest(name, names) ?? "declare it under params";
    problems.add({ severity: "error", message: `cannot set "${name}": the scene has no such param`, help });
  }
  return params.flatMap((param) => {
    const { key, at } = param;
    const text = overrides.get(key);
    if (key === "frame" || key === "pi") {
      problems.add({ severity: "error", message: `"${key}" is built in, so a param cannot have that name`, at });
      return [];
    }
    if (text === undefined) return param;
    const source = { path: "--set", text: `${key}=${text}` };
    return { ...param, value: { kind: "scalar", value: text, at: { source, offset: key.length + 1 } } };
  });
}

/** What each param stands for in a path. */
export function paramTexts(params: readonly Entry[], problems: Problems): Map<string, string> {
  const texts = new Map<string, string>();
  for (const { key, value } of params) {
    const text = textOf(value);
    if (text !== undefined) texts.set(key, problems.attempt(() => fillIn(text, texts, value.at)) ?? text);
  }
  return texts;
}

/** A value whose mistake counts only if it is used: a param that is no expression may still be a good path. */
export function failing(error: InputError): Staged<Value> {
  return {
    varies: false,
    get() {
      throw error;
    },
  };
}

function compileOrFail(tree: Tree, variables: Variables): Staged<Value> {
  try {
    return compileValue(tree, variables);
  } catch (error) {
    if (error instanceof InputError) return failing(error);
    throw error;
  }
}

interface Params {
  readonly variables: Variables;
  momentOf(frame: number): Moment;
}

/** Compiles each param with those before it in scope. `frames` joins them as soon as the params that it uses have. */
export function compileParams(params: readonly Entry[], frames: Tree, meshValues: Variables): Params {
  const frame: Staged<Value> = { varies: true, get: (moment) => moment.frame };
  const variables = new Map<string, Staged<Value>>([["pi", constant(Math.PI)], ["frame", frame], ...meshValues]);
  const varying: Staged<Value>[] = [];
  const framesIsParam = params.some(({ key }) => key === "frames");
  for (const { key, value } of params) {
    if (!framesIsParam) variables.set("frames", compileOrFail(frames, variables));
    const staged = compileOrFail(value, variables);
    if (staged.varies) varying.push(staged);
    variables.set(key, staged.varies ? oncePerFrame(staged) : staged);
  }
  variables.set("frames", compileOrFail(frames, variables));
  return {
    variables,
    momentOf(number) {
      const moment = { frame: number, params: new Map<Staged<Value>, Value>() };
      for (const staged of varying) moment.params.set(staged, staged.get(moment));
      return moment;
    },
  };
}
