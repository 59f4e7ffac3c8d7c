import { InputError } from "../../base/errors.ts";
import { locate, mapAll } from "../../base/problems.ts";
import { itemsOf } from "../split-values.ts";
import { constant, derived, type Staged } from "../staged.ts";
import { describe, type Tree } from "../tree.ts";
import { compileExpression } from "./compile-expression.ts";
import type { Variables } from "./value.ts";
import { boundedList, type Value } from "./value.ts";

/** A number, a boolean as 0 or 1, an expression, or a list of those. */
export function compileValue(tree: Tree, variables: Variables): Staged<Value> {
  const { at } = tree;
  if (tree.kind === "list") {
    const items = mapAll(itemsOf(tree), (item) => compileValue(item, variables));
    return derived(items, (moment) => {
      try {
        return boundedList(items.map((item) => item.get(moment)));
      } catch (error) {
        throw locate(error, at);
      }
    });
  }
  const value = tree.kind === "scalar" ? tree.value : null;
  if (typeof value === "string") return compileExpression(value, variables, at);
  if (typeof value === "number" || typeof value === "boolean") return constant(Number(value));
  throw new InputError(`expected a number, found ${describe(tree)}`, { at });
}
