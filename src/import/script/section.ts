import { Placed } from "../../scene/tree-from-value.ts";

/** A text that only equal values share, wherever they are placed. */
export function identityOf(entry: unknown): string {
  return JSON.stringify(entry, (_, value: unknown) => {
    let plain = value;
    while (plain instanceof Placed) plain = plain.value;
    if (plain instanceof Map) return [...plain];
    // JSON has no bigint, and would write −0 as 0, and NaN and both infinities as null.
    if (Object.is(plain, -0)) return "-0";
    return typeof plain === "number" || typeof plain === "bigint" ? String(plain) : plain;
  });
}

/** The entries of one section of a scene. Equal ones are kept once, and no two have the same name. */
export class Section {
  readonly entries = new Map<string, unknown>();
  readonly #names = new Map<unknown, string>();
  readonly #counts = new Map<string, number>();

  /** Gives the entry's name: `wanted`, with a number if that is taken. `identity` tells which entries are equal. */
  add(wanted: string, entry: unknown, identity: unknown = identityOf(entry)): string {
    let name = this.#names.get(identity);
    if (name !== undefined) return name;
    for (name = wanted; this.entries.has(name); name = `${wanted}-${this.#counts.get(wanted)}`) {
      this.#counts.set(wanted, (this.#counts.get(wanted) ?? 1) + 1);
    }
    this.#names.set(identity, name);
    this.entries.set(name, entry);
    return name;
  }
}
