import { findNodeAtLocation, type ParseError, parseTree, printParseErrorCode } from "jsonc-parser";
import type { Source } from "../../base/diagnostic.ts";
import { InputError } from "../../base/errors.ts";

/** A value in a glTF file's JSON, checked as it is read, that knows where it is. It may be absent. */
export class Field {
  readonly value: unknown;
  readonly root: Field;
  private readonly source: Source;
  private readonly path: readonly (string | number)[];

  private constructor(value: unknown, source: Source, path: readonly (string | number)[], root?: Field) {
    this.value = value ?? undefined;
    this.source = source;
    this.path = path;
    this.root = root ?? this;
  }

  static parse(source: Source): Field {
    try {
      return new Field(JSON.parse(source.text), source, []);
    } catch {
      const errors: ParseError[] = [];
      locatedTree(source, errors);
      const cause = errors[0] ? printParseErrorCode(errors[0].error).replace(/\B[A-Z]/g, " $&") : "nested too deeply";
      const at = { source, offset: errors[0]?.offset ?? 0 };
      throw new InputError(`this is not valid JSON: ${cause.toLowerCase()}`, { at });
    }
  }

  get exists(): boolean {
    return this.value !== undefined;
  }

  /** Its place in its list. */
  get index(): number {
    return Number(this.path.at(-1));
  }

  get(key: string): Field {
    const { value = {} } = this;
    if (typeof value !== "object" || value === null || Array.isArray(value)) throw this.error("must be an object");
    return this.child(key, Object.hasOwn(value, key) ? Reflect.get(value, key) : undefined);
  }

  extension(name: string): Field {
    return this.get("extensions").get(name);
  }

  /** An absent list is empty. */
  items(): Field[] {
    return this.list().map((item, i) => this.child(i, item));
  }

  /** The entry of a top-level list that this index refers to. */
  follow(listName: string): Field {
    const list = this.root.get(listName);
    const [index, entries] = [this.count(), list.list()];
    if (index >= entries.length) throw this.error(`is ${index}, but the file has ${entries.length} ${listName}`);
    return list.child(index, entries[index]);
  }

  number(fallback?: number): number {
    const value = this.value ?? fallback;
    if (typeof value !== "number") throw this.mismatch("a number");
    if (!Number.isFinite(value)) throw this.mismatch("a finite number");
    return value;
  }

  /** A count, an offset or an index. */
  count(fallback?: number): number {
    const value = this.number(fallback);
    if (!Number.isSafeInteger(value) || value < 0) throw this.mismatch("a whole number from 0 up");
    return value;
  }

  /** A list as long as its default. */
  numbers(fallback: readonly number[]): readonly number[] {
    if (this.exists && this.list().length !== fallback.length) throw this.error(`must have ${fallback.length} numbers`);
    return this.exists ? this.items().map((item) => item.number()) : fallback;
  }

  string(fallback?: string): string {
    const value = this.value ?? fallback;
    if (typeof value !== "string") throw this.mismatch("a string");
    return value;
  }

  /** What the table has for this value. */
  oneOf<Meaning>(table: Readonly<Record<string, Meaning>>, fallback?: string | number): Meaning {
    const value = this.value ?? fallback;
    if ((typeof value === "string" || typeof value === "number") && Object.hasOwn(table, value)) return table[value];
    throw this.mismatch(`one of ${Object.keys(table).join(", ")}`);
  }

  /** An error that names this field and points at it, or at the nearest thing around it that exists. */
  error(predicate: string, help?: string, kind = InputError): InputError {
    const { source, path } = this;
    const tree = locatedTree(source);
    const around = path.map((_, i) => tree && findNodeAtLocation(tree, path.slice(0, i + 1)));
    const offset = around.findLast((node) => node)?.offset ?? 0;
    const name = path.map((key) => (typeof key === "number" ? `[${key}]` : `.${key}`)).join("");
    return new kind(`${name.slice(1) || "a glTF file"} ${predicate}`, { at: { source, offset }, help });
  }

  private mismatch(expected: string): InputError {
    return this.error(this.exists ? `must be ${expected}` : "is missing");
  }

  private list(): unknown[] {
    const { value = [] } = this;
    if (!Array.isArray(value)) throw this.error("must be a list");
    return value;
  }

  private child(key: string | number, value: unknown): Field {
    return new Field(value, this.source, [...this.path, key], this.root);
  }
}

/** The engines' own JSON parsers keep no positions. This one recurses, and gives up where the stack ends. */
function locatedTree({ text }: Source, errors: ParseError[] = []) {
  try {
    return parseTree(text, errors, { disallowComments: true });
  } catch {
    return undefined;
  }
}
