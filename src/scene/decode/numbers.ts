import type { Span } from "../../base/diagnostic.ts";
import { InputError } from "../../base/errors.ts";
import { mapAll } from "../../base/problems.ts";
import { compileValue } from "../expression/compile-expression.ts";
import { describeValue, flatten, type Value } from "../expression/value.ts";
import { checkLimit } from "../limits.ts";
import { itemsOf } from "../split-values.ts";
import type { Moment } from "../staged.ts";
import { constant, derived, type Staged } from "../staged.ts";
import { type Tree, textOf } from "../tree.ts";
import { type Decoder, either, mapped, named } from "./decoder.ts";

/** Accepts a computed number that rounding has moved off a whole one, as in `0.1 * 30`. */
export function toWhole(value: number, at: Span): number {
  const whole = Math.round(value) + 0;
  if (Math.abs(value - whole) <= 1e-9) return whole;
  throw new InputError(`${value} is not a whole number`, { at, help: "round it with floor() or ceil()" });
}

function finite(value: number, at: Span): number {
  if (Number.isFinite(value)) return value;
  throw new InputError(`expected a finite number, found ${value}`, { at });
}

function scalar(label: string, type: string, check: (value: number, at: Span) => number): Decoder<number> {
  return {
    compile(tree, { variables }) {
      const { at } = tree;
      const staged = compileValue(tree, variables);
      return derived([staged], (moment) => {
        const value = staged.get(moment);
        if (typeof value !== "number") throw new InputError(`expected a number, found ${describeValue(value)}`, { at });
        return check(finite(value, at), at);
      });
    },
    schema: () => ({ type: [type, "string"] }),
    label: () => label,
  };
}

/** Gives the value back, or throws if it is below `low` or above `high`. */
export function inRange(value: number, low: number, high: number, at: Span): number {
  if (value >= low && value <= high) return value;
  const range = high >= Number.MAX_SAFE_INTEGER && value < low ? `at least ${low}` : `from ${low} to ${high}`;
  throw new InputError(`${value} is out of range: it must be ${range}`, { at });
}

/** A whole number from `low` to `high`. */
export function integer(low: number, high: number): Decoder<number> {
  return scalar("integer", "integer", (value, at) => inRange(toWhole(value, at), low, high, at));
}

/** Any number from `low` to `high`. */
export function between(low: number, high = Number.MAX_VALUE): Decoder<number> {
  return scalar("number", "number", (value, at) => inRange(value, low, high, at));
}

/** Any finite number. Like all the numbers here, it may be written as an expression. */
export const real = scalar("number", "number", (value) => value);
/** `uint32_t` */
export const u32 = integer(0, 2 ** 32 - 1);
/** `int32_t` */
export const i32 = integer(-(2 ** 31), 2 ** 31 - 1);
/** `VkDeviceSize`, as far as a double is exact. */
export const byteCount = integer(0, Number.MAX_SAFE_INTEGER);

const TRUE = /^(true|vk_true|yes|on)$/i;
const FALSE = /^(false|vk_false|no|off)$/i;
const zeroOrOne = mapped(integer(0, 1), (value) => value === 1);

/** A word such as `true` or `VK_FALSE`, or an expression that gives 0 or 1. */
export const bool: Decoder<boolean> = {
  compile(tree, scope) {
    const text = textOf(tree) ?? "";
    const isWord = (TRUE.test(text) || FALSE.test(text)) && !scope.variables.has(text);
    return isWord ? constant(TRUE.test(text)) : zeroOrOne.compile(tree, scope);
  },
  schema: () => ({ type: ["boolean", "integer", "string"] }),
  label: () => "boolean",
};

/** A number, or a word for "all the rest", which gives `undefined`. */
function orRest(count: Decoder<number>, word: string, spellings: RegExp): Decoder<number | undefined> {
  const rest = { compile: () => constant(undefined), schema: () => ({ const: word }), label: () => word };
  return { ...either((tree) => spellings.test(textOf(tree) ?? ""), rest, count), fallback: { written: word } };
}

/** Bytes, or by default `VK_WHOLE_SIZE`. */
export const sizeOrWhole = orRest(byteCount, "whole", /^(whole|(vk_)?whole[-_]size)$/i);
/** Mip levels or layers, or by default all that remain. */
export const countOrAll = orRest(u32, "all", /^(all|remaining|vk_remaining_(mip_levels|array_layers))$/i);

/** Flattened numbers, each with the value that gave it. They may be infinite or NaN. */
export interface Numbers {
  readonly values: readonly number[];
  readonly origins: readonly Tree[];
  readonly at: Span;
}

function collectLeaves(tree: Tree, leaves: Tree[]): Tree[] {
  if (tree.kind === "list") for (const item of itemsOf(tree)) collectLeaves(item, leaves);
  else leaves.push(tree);
  return leaves;
}

type Part = number | Staged<Value>;

const resultOf = (part: Part, moment: Moment) => (typeof part === "number" ? part : part.get(moment));

/** Flattens vectors and matrices into the numbers around them. */
function spread(parts: readonly Part[], leaves: readonly Tree[], at: Span, moment: Moment): Numbers {
  const values: number[] = [];
  const origins: Tree[] = [];
  for (const [i, part] of parts.entries()) {
    flatten(resultOf(part, moment), values);
    while (origins.length < values.length) origins.push(leaves[i]);
    checkLimit(values.length, "numbers in a list with vectors or matrices", at);
  }
  return { values, origins, at };
}

/** Numbers and expressions in lists of any depth. */
export const numbers: Decoder<Numbers> = named("numbers", () => ({
  compile(tree, { variables }) {
    const leaves = collectLeaves(tree, []);
    // A long list is mostly plain numbers, which need no closure each.
    const parts = mapAll(leaves, (leaf) =>
      leaf.kind === "scalar" && typeof leaf.value === "number" ? leaf.value : compileValue(leaf, variables),
    );
    const expressions: Staged<unknown>[] = parts.filter((part) => typeof part !== "number");
    return derived(expressions, (moment) => {
      const values = new Array<number>(parts.length);
      for (let i = 0; i < parts.length; i++) {
        const result = resultOf(parts[i], moment);
        if (typeof result !== "number") return spread(parts, leaves, tree.at, moment);
        values[i] = result;
      }
      return { values, origins: leaves, at: tree.at };
    });
  },
  schema: (definitions) => ({ type: ["number", "boolean", "string", "array"], items: numbers.schema(definitions) }),
  label: () => "numbers",
}));

/** From `least` to `most` finite numbers, as a list or as an expression that gives one. */
export function vector(
  label: string,
  [least, most]: readonly [number, number],
  check = (value: number, _at: Span) => value,
): Decoder<readonly number[]> {
  const decoder = mapped(numbers, ({ values, origins, at }) => {
    if (values.length < least || values.length > most) {
      const count = least === most ? least : `${least} to ${most}`;
      const commas = at.source.text.slice(at.offset, (origins.at(-1)?.at.offset ?? 0) + 1);
      const help = /\d,\d/.test(commas) && /, /.test(commas) ? "write a decimal comma as a point" : undefined;
      throw new InputError(`expected ${count} numbers, found ${values.length}`, { at, help });
    }
    const checked = new Array<number>(values.length);
    for (let i = 0; i < values.length; i++) checked[i] = check(finite(values[i], origins[i].at), origins[i].at);
    return checked;
  });
  return { ...decoder, label: () => label };
}

/** Offsets or strides. */
export const byteCounts = vector("[integer]", [0, Number.POSITIVE_INFINITY], (value, at) =>
  inRange(toWhole(value, at), 0, Number.MAX_SAFE_INTEGER, at),
);
