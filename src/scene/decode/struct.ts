import type { Span } from "../../base/diagnostic.ts";
import { InputError } from "../../base/errors.ts";
import { Problems } from "../../base/problems.ts";
import { closest, suggest } from "../../base/suggest.ts";
import { entriesOf } from "../split-values.ts";
import type { Moment } from "../staged.ts";
import { constant, START, type Staged, settled } from "../staged.ts";
import { type Entry, isNull, type Tree, textOf } from "../tree.ts";
import { treeFromValue } from "../tree-from-value.ts";
import { type Decoded, type Decoder, type Definitions, type JsonSchema, share } from "./decoder.ts";

/** The decoder of each key of a map. */
export type Keys = Readonly<Record<string, Decoder<unknown>>>;

/** Finds the place of a struct, of one of its values, or of an item of one; or the nearest place that was written. */
export interface Locator<Key> {
  (key?: Key, index?: number): Span;
  /** Absent if the struct was not written by anyone. */
  readonly given?: (key: Key) => Given;
}

/** Whether a key is left out, is written with its default, or is set to something else. */
type Given = "no" | "default" | "set";

/** Any decoded struct. */
export interface Written<Key> {
  readonly at: Locator<Key>;
}

export const howGiven = <Key>({ at }: Written<Key>, key: NoInfer<Key>): Given => at.given?.(key) ?? "no";

/** The decoded value of each key, and `at` to find where it was written. */
export type Fields<K extends Keys> = { readonly [Key in keyof K]: Decoded<K[Key]> } & { readonly at: Locator<keyof K> };

/** The other ways in which a map may be written. */
export interface StructOptions<K extends Keys> {
  /** Whether a scalar or a list in place of the map is the value of the first key. */
  readonly shorthand?: boolean;
  /** Other names that the C API has for a key. */
  readonly aliases?: Readonly<Record<string, keyof K & string>>;
  /** The C structures whose members may be given directly, or inside a key of this name. */
  readonly wrappers?: readonly string[];
}

/** What scenes leave out of the C API. */
const BOILERPLATE = /^(sType|pNext|commandBuffer|layout|\w+Layout|\w+Count|dataSize)$/;

/** `pOffsets` is `offsets`. */
function withoutPointer(key: string): string {
  return key.replace(/^p+([A-Z])/, (_, initial: string) => initial.toLowerCase());
}

/** Sorts what was written under the declared keys, and reports the rest. */
export function matchKeys<K extends Keys>(keys: K, options: StructOptions<K>, tree: Tree, problems: Problems) {
  const { shorthand, aliases = {}, wrappers = [] } = options;
  const given = new Map<string, Entry>();
  let allKnown = true;
  const take = (entry: Entry) => {
    const bare = Object.hasOwn(keys, entry.key) ? entry.key : withoutPointer(entry.key);
    const key = Object.hasOwn(aliases, bare) ? aliases[bare] : bare;
    const { at } = entry;
    if (wrappers.includes(key)) unpack(entry.value);
    else if (given.has(key)) problems.add({ severity: "error", message: `duplicate key "${key}"`, at });
    else if (Object.hasOwn(keys, key)) given.set(key, entry);
    else {
      allKnown = false;
      const known = Object.keys(keys);
      const leftOut = BOILERPLATE.test(entry.key) && !closest(bare, known);
      const help = leftOut ? "leave it out: counts, sType and layouts are inferred" : suggest(bare, known);
      problems.add({ severity: "error", message: `unknown key "${entry.key}"`, at, help });
    }
  };
  const unpack = (value: Tree) => {
    const [first] = shorthand && value.kind !== "mapping" && !isNull(value) ? Object.keys(keys) : [];
    for (const entry of first ? [{ key: first, value, at: value.at }] : entriesOf(value)) take(entry);
  };
  unpack(tree);
  return { given, allKnown };
}

/** A map with fixed keys, none of which is ever ignored. */
export function struct<K extends Keys>(keys: K, options: StructOptions<K> = {}): Decoder<Fields<K>> {
  return {
    compile(tree, scope) {
      const problems = new Problems();
      const { given, allKnown } = matchKeys(keys, options, tree, problems);
      const at = (key?: string, index?: number) => {
        const value = (key && given.get(key)?.value) || tree;
        return value.kind === "list" && index !== undefined ? (value.items[index] ?? value).at : value.at;
      };
      at.given = (key: string) => compareWithDefault(given.get(key)?.value, keys[key]);
      const fixed: Record<string, unknown> = { at };
      const varying: { key: string; staged: Staged<unknown> }[] = [];
      for (const [key, decoder] of Object.entries(keys)) {
        const value = valueOrFallback(given.get(key)?.value, decoder, tree.at);
        // A misspelt key is most likely the missing one.
        if (!value && allKnown) problems.absorb(new InputError(`"${key}" is missing`, { at: tree.at }));
        const staged = value && problems.attempt(() => decoder.compile(value, scope));
        if (staged?.varies) varying.push({ key, staged });
        fixed[key] = staged && !staged.varies ? settled(staged) : undefined;
      }
      problems.throwIfAny();
      const get = (moment: Moment) => {
        const fields = { ...fixed };
        for (const { key, staged } of varying) fields[key] = staged.get(moment);
        return fields as Fields<K>;
      };
      return varying.length > 0 ? { varies: true, get } : constant(get(START));
    },
    schema: (definitions) => structSchema(keys, options, definitions),
    label: () => `{ ${Object.keys(keys).join(", ")} }`,
  };
}

function compareWithDefault(value: Tree | undefined, { fallback }: Decoder<unknown>): Given {
  if (!value || isNull(value)) return "no";
  const items = value.kind === "list" ? value.items : value.kind === "mapping" ? value.entries : undefined;
  return items?.length === 0 || textOf(value) === String(fallback?.written) ? "default" : "set";
}

/** A null pointer in place of a list or a map means its default too. */
function valueOrFallback(value: Tree | undefined, { fallback }: Decoder<unknown>, near: Span): Tree | undefined {
  if (!fallback || (value && !(isNull(value) && typeof fallback.written === "object"))) return value;
  return treeFromValue(fallback.written, near);
}

function structSchema<K extends Keys>(keys: K, options: StructOptions<K>, definitions: Definitions): JsonSchema {
  const { shorthand, aliases = {}, wrappers = [] } = options;
  const properties: Record<string, JsonSchema> = {};
  for (const [key, { schema, fallback }] of Object.entries(keys)) {
    const written = fallback?.written ?? undefined;
    properties[key] = written === undefined ? schema(definitions) : { allOf: [schema(definitions)], default: written };
  }
  for (const [alias, key] of Object.entries(aliases))
    properties[alias] = { description: `Another name for ${key}.`, allOf: [properties[key]] };
  const forms: JsonSchema[] = [{ type: "null" }];
  const [first] = Object.values(properties);
  if (shorthand && first) forms.push({ allOf: [{ not: { type: "object" } }, first] });
  for (const [i, wrapper] of wrappers.entries()) {
    const inner = structSchema(keys, { ...options, wrappers: wrappers.slice(i + 1) }, definitions);
    properties[wrapper] = { description: "Another place for the same keys.", allOf: [inner] };
  }
  const map = { type: "object", properties, patternProperties: { "^p+[A-Z]": true }, additionalProperties: false };
  return share(definitions, `with-${Object.keys(keys).slice(0, 2).join("-") || "nothing"}`, { anyOf: [map, ...forms] });
}
