import type { BuiltInParameter, Overload } from "../language/tree.ts";
import { builtInType } from "../language/type-names.ts";
import { numeric, SCALARS, type Scalar, type Type } from "../language/types.ts";
import { type FunctionGroup, SCALAR_SETS } from "./function-group.ts";
import { functionGroups } from "./function-table.ts";

interface Row {
  readonly group: FunctionGroup;
  readonly text: string;
}

type Shape = readonly [rows: number, columns: number];

const SIZES = [2, 3, 4];

/** The shapes that a signature comes in, by the first of these that it mentions. */
const SHAPES: readonly (readonly [RegExp, readonly Shape[]])[] = [
  [/\bM\b/, SIZES.flatMap((columns) => SIZES.map((rows): Shape => [rows, columns]))],
  [/\bQ\b/, SIZES.map((size) => [size, size])],
  [/\bV\b|\+/, SIZES.map((size) => [size, 1])],
  [/\bT\b/, [1, ...SIZES].map((size) => [size, 1])],
];

const SCALAR_SHAPE: readonly Shape[] = [[1, 1]];
const FAMILIES = ["float", "int", "uint", "bool"];
const DIRECTIONS: Readonly<Record<string, BuiltInParameter["direction"]>> = { ">": "out", "&": "pointer" };

let rows: Map<string, Row[]> | undefined;
const expanded = new Map<string, readonly Overload[]>();

function rowsByName(): Map<string, Row[]> {
  if (rows) return rows;
  rows = new Map();
  for (const group of functionGroups()) {
    for (const text of group.rows.split("\n")) {
      if (!text) continue;
      for (const name of text.slice(0, text.indexOf(" ")).split(",")) {
        rows.set(name, [...(rows.get(name) ?? []), { group, text }]);
      }
    }
  }
  return rows;
}

export const builtInFunctionNames = (): Iterable<string> => rowsByName().keys();

/** Every signature of a name, in any version and stage. A row is expanded when a shader first calls it. */
export function overloadsOf(name: string): readonly Overload[] {
  const found = rowsByName().get(name);
  if (!found) return [];
  const overloads = expanded.get(name) ?? found.flatMap((row) => expand(name, row));
  expanded.set(name, overloads);
  return overloads;
}

function expand(name: string, { group, text }: Row): Overload[] {
  const [, signatures, sets, instructions, ...operands] = text.split(/ +/);
  const { needs = "", stages = "", capability } = group;
  const choices = instructions.replace("*", name[0].toUpperCase() + name.slice(1)).split("/");
  const forms = signatures.split("|").map((signature) => {
    const [result, ...words] = signature.split(/[(,)]/).filter(Boolean);
    const shapes = SHAPES.find(([pattern]) => pattern.test(signature))?.[1] ?? SCALAR_SHAPE;
    return { result, words: words.map(readParameter), shapes };
  });
  const overloads: Overload[] = [];
  for (const key of [...sets].flatMap((set) => SCALAR_SETS[set].split(" "))) {
    const scalar = SCALARS[key as keyof typeof SCALARS];
    const instruction = choices[FAMILIES.indexOf(scalar.family)] ?? choices[0];
    for (const { result, words, shapes } of forms) {
      for (const shape of shapes) {
        const parameters = words.map(({ word, direction, role, isConstant }) => ({
          type: typeOf(word, scalar, shape),
          direction,
          role,
          isConstant,
        }));
        overloads.push({
          name,
          result: typeOf(result, scalar, shape),
          parameters,
          instruction,
          operands,
          needs,
          stages,
          capability,
        });
      }
    }
  }
  return overloads;
}

function readParameter(text: string): Omit<BuiltInParameter, "type"> & { readonly word: string } {
  const [word, role] = text.replace(/^[>&!]/, "").split(":");
  return {
    word,
    direction: DIRECTIONS[text[0]] ?? "in",
    role: word === "s" ? "splat" : role,
    isConstant: text[0] === "!",
  };
}

function typeOf(word: string, scalar: Scalar, [rows, columns]: Shape): Type {
  switch (word) {
    case "T":
    case "V":
    case "M":
    case "Q":
      return numeric(scalar, rows, columns);
    case "t":
    case "s":
      return numeric(scalar);
    case "T3":
      return numeric(scalar, 3);
    case "W":
      return numeric(scalar, columns, rows);
    case "C":
      return numeric(scalar, rows);
    case "R":
      return numeric(scalar, columns);
  }
  const name = word.replace(/[*+]$/, "");
  const type = namedType(name);
  return name !== word && type.kind === "numeric" ? numeric(type.scalar, rows) : type;
}

/** For the names that the tables themselves use. */
export function namedType(name: string): Type {
  const found = builtInType(name);
  if (!found) throw new Error(`a table of built-ins names the type ${name}`);
  return found.type;
}
