import type { Span } from "../../base/diagnostic.ts";
import { InputError } from "../../base/errors.ts";
import type { Scope } from "../scope.ts";
import { constant, derived, type Staged } from "../staged.ts";
import { describe, isNull, type Tree } from "../tree.ts";

/** Of draft 7. */
export type JsonSchema = boolean | { readonly [keyword: string]: unknown };

/** The schemas that others refer to by name. */
export type Definitions = Map<string, JsonSchema>;

/** Puts a schema among the definitions, under `name` or else a numbered form of it, and refers to it. */
export function share(definitions: Definitions, name: string, schema: JsonSchema): JsonSchema {
  const isTaken = (key: string) =>
    definitions.has(key) && JSON.stringify(definitions.get(key)) !== JSON.stringify(schema);
  let key = name;
  for (let number = 2; isTaken(key); number++) key = `${name}${number}`;
  definitions.set(key, schema);
  return { $ref: `#/definitions/${key}` };
}

/** Declares one kind of value: how to read it, how to check it in an editor, and what to call it in the manual. */
export interface Decoder<T> {
  /** Throws an `InputError` with every mistake that does not depend on a variable. */
  compile(tree: Tree, scope: Scope): Staged<T>;
  schema(definitions: Definitions): JsonSchema;
  label(): string;
  /** What a missing key means, as a scene would write it. A key without it is required. */
  readonly fallback?: { readonly written: unknown };
}

/** What a decoder gives. */
export type Decoded<D> = D extends Decoder<infer T> ? T : never;

/** The error for a value of the wrong kind. */
export function expected(what: string, tree: Tree, help?: string): InputError {
  return new InputError(`expected ${what}, found ${describe(tree)}`, { at: tree.at, help });
}

/** A key with a default. */
export function or<T>(decoder: Decoder<T>, written: unknown): Decoder<T> {
  return { ...decoder, fallback: { written } };
}

function allowing<T, U>(decoder: Decoder<T>, whenNull: U): Decoder<T | U> {
  return {
    compile: (tree, scope) => (isNull(tree) ? constant(whenNull) : decoder.compile(tree, scope)),
    schema: (definitions) => ({ anyOf: [decoder.schema(definitions), { type: "null" }] }),
    label: decoder.label,
  };
}

/** A key that may be left out, or be null. */
export function optional<T>(decoder: Decoder<T>): Decoder<T | undefined> {
  return or(allowing(decoder, undefined), null);
}

/** A handle that may be `VK_NULL_HANDLE`. */
export function nullable<T>(decoder: Decoder<T>): Decoder<T | null> {
  return { ...allowing(decoder, null), label: () => `${decoder.label()} or null` };
}

/** Converts what another decoder gives. The conversion may throw an `InputError`. */
export function mapped<T, U>(decoder: Decoder<T>, convert: (value: T, at: Span, scope: Scope) => U): Decoder<U> {
  return {
    ...decoder,
    compile(tree, scope) {
      const staged = decoder.compile(tree, scope);
      return derived([staged], (moment) => convert(staged.get(moment), tree.at, scope));
    },
  };
}

/** Leaves it to the user of the value to work it out, so that what holds it stays constant. */
export function deferred<T>(decoder: Decoder<T>): Decoder<Staged<T>> {
  return { ...decoder, compile: (tree, scope) => constant(decoder.compile(tree, scope)) };
}

/** Reads with `first` whatever `matches`, and all else with `second`. */
export function either<A, B>(matches: (tree: Tree) => boolean, first: Decoder<A>, second: Decoder<B>): Decoder<A | B> {
  return {
    compile: (tree, scope): Staged<A | B> => (matches(tree) ? first : second).compile(tree, scope),
    schema: (definitions) => ({ anyOf: [first.schema(definitions), second.schema(definitions)] }),
    label: () => `${second.label()} or ${first.label()}`,
  };
}

/** For `either`: whether a value is a map with this key. */
export function hasKey(key: string): (tree: Tree) => boolean {
  return (tree) => tree.kind === "mapping" && tree.entries.some((entry) => entry.key === key);
}

/** Gives a kind of value a name, for one that is used often or holds itself. */
export function named<T>(name: string, define: () => Decoder<T>): Decoder<T> {
  let decoder: Decoder<T> | undefined;
  const defined = () => {
    decoder ??= define();
    return decoder;
  };
  return {
    compile: (tree, scope) => defined().compile(tree, scope),
    schema(definitions) {
      if (!definitions.has(name)) definitions.set(name, true).set(name, defined().schema(definitions));
      return { $ref: `#/definitions/${name}` };
    },
    label: () => name,
  };
}

/** Hands over the tree as it is, for what can be decoded only later. */
export function unread(label: string, schema: Decoder<unknown>["schema"]): Decoder<Tree> {
  return { compile: (tree) => constant(tree), schema, label: () => label };
}
