import type { Span } from "../../base/diagnostic.ts";
import { InputError } from "../../base/errors.ts";
import { mapAll } from "../../base/problems.ts";
import { entriesOf, itemsOf } from "../split-values.ts";
import { derived, settled } from "../staged.ts";
import { treeFromValue } from "../tree-from-value.ts";
import type { Decoder } from "./decoder.ts";
import { unread } from "./decoder.ts";

/** A list. Anything else is a list of one. */
export function list<T>(item: Decoder<T>): Decoder<readonly T[]> {
  return {
    compile(tree, scope) {
      const items = mapAll(tree.kind === "list" ? itemsOf(tree) : [tree], (each) => item.compile(each, scope));
      return derived(items, (moment) => items.map((staged) => staged.get(moment)));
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
        if (seen.has(settled(decoded))) throw new InputError(`duplicate key "${entry.key}"`, { at });
        seen.add(settled(decoded));
        const staged = value.compile(entry.value, scope);
        return derived([staged], (moment) => ({ key: settled(decoded), value: staged.get(moment), at }));
      });
      return derived(entries, (moment) => entries.map((entry) => entry.get(moment)));
    },
    schema: (definitions) => ({ type: ["object", "null"], additionalProperties: value.schema(definitions) }),
    label: () => `{ ${key.label()}: ${value.label()} }`,
  };
}

/** A list of commands. It is compiled where it runs, since it sees the `repeat` variables of that place. */
export const commandList = unread("[command]", () => ({
  type: ["array", "null"],
  items: { $ref: "#/definitions/command" },
}));
