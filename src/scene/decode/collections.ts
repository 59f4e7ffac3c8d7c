import type { Span } from "../../base/diagnostic.ts";
import { InputError } from "../../base/errors.ts";
import { mapAll } from "../../base/problems.ts";
import { entriesOf, itemsOf } from "../split-values.ts";
import { derived } from "../staged.ts";
import { treeFromValue } from "../tree-from-value.ts";
import type { Decoder } from "./decoder.ts";

/** A list. Anything else is a list of one. */
export function list<T>(item: Decoder<T>): Decoder<readonly T[]> {
  return {
    compile(tree, scope) {
      const items = mapAll(tree.kind === "list" ? itemsOf(tree) : [tree], (each) => item.compile(each, scope));
      return derived(items, () => items.map((staged) => staged.get()));
    },
    schema(definitions) {
      const items = item.schema(definitions);
      return { anyOf: [{ type: "array", items }, items] };
    },
    label: () => `[${item.label()}]`,
  };
}

/** An entry of a `dictionary`. */
export interface Keyed<K, T> {
  readonly key: K;
  readonly value: T;
  /** The place of the key. */
  readonly at: Span;
}

/** A map whose keys the user chooses. */
export function dictionary<K, T>(key: Decoder<K>, value: Decoder<T>): Decoder<readonly Keyed<K, T>[]> {
  return {
    compile(tree, scope) {
      const seen = new Set<K>();
      const entries = mapAll(entriesOf(tree), (entry) => {
        const { at } = entry;
        const decoded = key.compile(treeFromValue(entry.key, at), scope);
        if (decoded.varies) throw new InputError("a key cannot depend on a variable", { at });
        if (seen.has(decoded.get())) throw new InputError(`duplicate key "${entry.key}"`, { at });
        seen.add(decoded.get());
        const staged = value.compile(entry.value, scope);
        return derived([staged], () => ({ key: decoded.get(), value: staged.get(), at }));
      });
      return derived(entries, () => entries.map((entry) => entry.get()));
    },
    schema: (definitions) => ({ type: ["object", "null"], additionalProperties: value.schema(definitions) }),
    label: () => `{ ${key.label()}: ${value.label()} }`,
  };
}
