import { InputError } from "../base/errors.ts";
import { describe, type Entry, isNull, type List, type Tree } from "./tree.ts";

// Inside { } and [ ], YAML ends a value at the first comma, which cuts `min(3, 4)` and `0,5` in two.

/** The cure for a value that has been cut. */
export const QUOTE_HELP = "inside { } or [ ], quote an expression that has commas or brackets in it";

/** A text that ends inside a call or a parenthesis. It is tried on the end alone, since a text may be a whole shader. */
const OPEN_CALL = /\w\([^)]*$|^\([^)]*$/;

function refuseCutCall(tree: Tree): void {
  if (tree.kind !== "scalar" || typeof tree.value !== "string" || !OPEN_CALL.test(tree.value.slice(-200))) return;
  if (tree.at.source.text.startsWith(`${tree.value},`, tree.at.offset)) {
    throw new InputError(`YAML ends this value at the comma, after ${describe(tree)}`, {
      at: tree.at,
      help: QUOTE_HELP,
    });
  }
}

function refuseDecimalComma({ key, value, at }: Entry): void {
  if (isNull(value) && /^\d+$/.test(key) && /^\d,$/.test(at.source.text.slice(at.offset - 2, at.offset))) {
    throw new InputError("this looks like a decimal comma, which YAML reads as the end of a value", {
      at,
      help: "write the number with a point",
    });
  }
}

/** The items of a list, unless a comma has cut one in two. */
export function itemsOf({ items }: List): readonly Tree[] {
  for (const item of items) refuseCutCall(item);
  return items;
}

/** The entries of what should be a map, unless a comma has cut a value in two. Null counts as an empty map. */
export function entriesOf(tree: Tree): readonly Entry[] {
  if (isNull(tree)) return [];
  if (tree.kind !== "mapping") throw new InputError(`expected a map, found ${describe(tree)}`, { at: tree.at });
  for (const entry of tree.entries) {
    refuseDecimalComma(entry);
    refuseCutCall(entry.value);
  }
  return tree.entries;
}
