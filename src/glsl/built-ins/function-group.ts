import type { Needs } from "../language/language.ts";

/**
 * Built-in functions that are available alike. A row has these columns:
 *
 * 1. Names, with commas between them.
 * 2. Signatures, with bars between them. `T` is a scalar or a vector, `V` a vector, `T3` one of that size and `t` their
 *    scalar; `s` is a scalar that the instruction takes as a `T`; `int*` is as many of another scalar as `T` has, and `int+` as `V` has. `M` is a
 *    matrix, `W` its transpose, `C` its column, `R` its row, and `Q` a square one. Before a parameter, `>` means out,
 *    `&` the variable itself and `!` a constant.
 * 3. The scalars that those stand for: see `SCALAR_SETS`.
 * 4. The SPIR-V instruction, `*` if it is named like the function, or several for float/int/uint/bool. One in lower case
 *    is written by `emit/built-in-calls.ts`.
 * 5. Its operands, if they are not just the arguments: `$` for all of those, `#3` for a constant, `=3` for a literal.
 */
export interface FunctionGroup {
  readonly rows: string;
  readonly needs?: Needs;
  readonly stages?: string;
  readonly capability?: string;
}

export const SCALAR_SETS: Readonly<Record<string, string>> = {
  b: "bool",
  f: "float",
  h: "float16",
  d: "double",
  i: "int int64 int16 int8",
  u: "uint uint64 uint16 uint8",
  I: "int",
  U: "uint",
  L: "int64 uint64",
  "-": "float",
};

// Scopes, and the memory that each barrier orders with acquire and release.
export const [DEVICE, WORKGROUP, SUBGROUP, INVOCATION] = ["#1", "#2", "#3", "#4"];
export const [BUFFERS, SHARED, IMAGE_MEMORY, ALL_MEMORY] = ["#0x48", "#0x108", "#0x808", "#0x948"];
