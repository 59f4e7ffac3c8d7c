import { BIT_ENUMS, VALUE_ENUMS } from "./enumerant-table.ts";
import { CORE_INSTRUCTIONS, GLSL_INSTRUCTIONS } from "./instruction-table.ts";

/**
 * An instruction or an enumerant. The tables spell one as `Name=value,operand,operand`, and leave out a value that is
 * one more than the last.
 *
 * An operand is the name of an enumeration, or letters: `t` result type, `r` result, `i` id, `n` number, `s` string,
 * `c` number whose type the context gives, `e` extended instruction, `o` opcode. Two letters are a pair. A final `?`
 * makes it optional, and `*` repeats it.
 */
export interface GrammarEntry {
  readonly name: string;
  readonly value: number;
  readonly operands: readonly string[];
}

interface GrammarTable {
  readonly byName: ReadonlyMap<string, GrammarEntry>;
  /** Of several names for one value, the first. */
  readonly byValue: ReadonlyMap<number, GrammarEntry>;
}

/** In the enumeration `Scope`, where wider scopes have lower numbers. */
export const SUBGROUP_SCOPE = 3;

const parsed = new Map<string, GrammarTable>();

/** The core instructions ("Op"), those of "GLSL.std.450", or an enumeration, each parsed when first needed. */
export function grammarTable(kind: string): GrammarTable {
  let table = parsed.get(kind);
  if (!table) {
    if (kind === "Op") table = parse(CORE_INSTRUCTIONS);
    else table = parse(kind === "GLSL.std.450" ? GLSL_INSTRUCTIONS : (VALUE_ENUMS[kind] ?? BIT_ENUMS[kind]));
    parsed.set(kind, table);
  }
  return table;
}

/** Whether an enumeration's values are flags that combine. */
export function isBitEnum(kind: string): boolean {
  return kind in BIT_ENUMS;
}

/** An enumerant's name, or its number in words if the grammar has none. */
export function enumerantName(kind: string, value: number): string {
  return grammarTable(kind).byValue.get(value)?.name ?? `number ${value}`;
}

function parse(text: string): GrammarTable {
  const byName = new Map<string, GrammarEntry>();
  const byValue = new Map<number, GrammarEntry>();
  let value = -1;
  for (const word of text.trim().split(/\s/)) {
    const fields = word.split(",");
    const head = fields[0].split("=");
    value = head.length > 1 ? Number(head[1]) : value + 1;
    const entry = { name: head[0], value, operands: fields.slice(1) };
    byName.set(entry.name, entry);
    if (!byValue.has(value)) byValue.set(value, entry);
  }
  return { byName, byValue };
}
