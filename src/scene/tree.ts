import type { Span } from "../base/diagnostic.ts";

/** A scene's values, each with its place, whatever they were read from. */
export type Tree = Scalar | List | Mapping;

/** A value without parts. Bytes come from an importer, from the library's caller or from `!!binary`. */
export interface Scalar {
  readonly kind: "scalar";
  readonly value: string | number | boolean | null | Uint8Array;
  /** How a number or a word was spelt: `1.10` may be a name, and a 64-bit integer may not fit a double. */
  readonly spelling?: string;
  readonly at: Span;
}

/** A YAML sequence. */
export interface List {
  readonly kind: "list";
  readonly items: readonly Tree[];
  readonly at: Span;
}

/** A map, with its keys in the order in which they were written. */
export interface Mapping {
  readonly kind: "mapping";
  /** No two have the same key. */
  readonly entries: readonly Entry[];
  readonly at: Span;
}

/** A key and its value. */
export interface Entry {
  readonly key: string;
  readonly value: Tree;
  /** The place of the key. */
  readonly at: Span;
}

/** The text of a scalar that can serve as a name. */
export function textOf(tree: Tree): string | undefined {
  if (tree.kind !== "scalar" || tree.value === null || tree.value instanceof Uint8Array) return undefined;
  return tree.spelling ?? String(tree.value);
}

/** Whether the value is a map. */
export const isMap = (tree: Tree): boolean => tree.kind === "mapping";

/** Whether the value is null, in YAML's spelling or in C's. */
export function isNull(tree: Tree): boolean {
  return tree.kind === "scalar" && (tree.value === null || tree.value === "VK_NULL_HANDLE" || tree.value === "nullptr");
}

/** Names a value in a message. */
export function describe(tree: Tree): string {
  if (tree.kind !== "scalar") return tree.kind === "list" ? "a list" : "a map";
  const text = textOf(tree);
  if (text === undefined) return tree.value === null ? "nothing" : "bytes";
  return typeof tree.value === "string" ? `"${text.length > 60 ? `${text.slice(0, 60)}…` : text}"` : text;
}
