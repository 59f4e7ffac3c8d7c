import type { Span } from "../base/diagnostic.ts";
import { InputError } from "../base/errors.ts";
import { checkLimit } from "./limits.ts";
import type { Tree } from "./tree.ts";

/** Gives part of a plain value a place of its own. */
export class Placed {
  readonly value: unknown;
  readonly at: Span;

  constructor(value: unknown, at: Span) {
    this.value = value;
    this.at = at;
  }
}

/**
 * Makes a tree of plain JavaScript values, all placed `at` but for those inside a `Placed`. A `Map` keeps the order of
 * its keys, a typed array stands for its bytes, and a key whose value is `undefined` is left out.
 */
export function treeFromValue(value: unknown, at: Span, depth = 0): Tree {
  checkLimit(depth, "levels of nesting", at);
  if (value instanceof Placed) return treeFromValue(value.value, value.at, depth);
  if (value === null || typeof value === "string" || typeof value === "number" || typeof value === "boolean") {
    return { kind: "scalar", value, at };
  }
  if (typeof value === "bigint") return { kind: "scalar", value: Number(value), spelling: String(value), at };
  if (typeof value !== "object") throw new InputError(`a scene cannot hold a value of type ${typeof value}`, { at });
  if (ArrayBuffer.isView(value)) {
    return { kind: "scalar", value: new Uint8Array(value.buffer, value.byteOffset, value.byteLength), at };
  }
  if (Array.isArray(value)) {
    return { kind: "list", items: Array.from(value, (item) => treeFromValue(item, at, depth + 1)), at };
  }
  const pairs: [unknown, unknown][] = value instanceof Map ? [...value] : Object.entries(value);
  const entries = pairs
    .filter(([, member]) => member !== undefined)
    .map(([key, member]) => {
      const tree = treeFromValue(member, at, depth + 1);
      return { key: String(key), value: tree, at: tree.at };
    });
  return { kind: "mapping", entries, at };
}
