import type { Span } from "../../base/diagnostic.ts";
import { mapAll } from "../../base/problems.ts";
import type { Scope } from "../scope.ts";
import { entriesOf, itemsOf } from "../split-values.ts";
import { constant, type Staged } from "../staged.ts";
import type { Tree } from "../tree.ts";
import type { Keyed } from "./collections.ts";
import type { Decoder } from "./decoder.ts";
import { type Numbers, numbers } from "./numbers.ts";

/** Values for a shader's block. Their meaning waits for the block's type; their numbers, for the frame. */
export type BlockValue = { readonly at: Span } & (
  | { readonly kind: "members"; readonly members: readonly Keyed<string, BlockValue>[] }
  | { readonly kind: "items"; readonly items: readonly BlockValue[] }
  | { readonly kind: "numbers"; readonly numbers: Staged<Numbers> }
);

function holdsMap(tree: Tree): boolean {
  return tree.kind === "mapping" || (tree.kind === "list" && tree.items.some(holdsMap));
}

function compile(tree: Tree, scope: Scope): BlockValue {
  const { at } = tree;
  if (!holdsMap(tree)) return { kind: "numbers", numbers: numbers.compile(tree, scope), at };
  if (tree.kind === "list") return { kind: "items", items: mapAll(itemsOf(tree), (item) => compile(item, scope)), at };
  const members = mapAll(entriesOf(tree), (entry) => ({ ...entry, value: compile(entry.value, scope) }));
  return { kind: "members", members, at };
}

/** Reads a `values` key. The result never varies, though the numbers in it may. */
export const blockValue: Decoder<BlockValue> = {
  compile: (tree, scope) => constant(compile(tree, scope)),
  schema: () => ({ type: ["object", "array"] }),
  label: () => "{ member: value }",
};
