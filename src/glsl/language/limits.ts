/** Within these, any text ends in SPIR-V or in an error, in little time and on any runtime's stack. */
export const LIMITS = {
  /** Of the shader with its includes. */
  characters: 1 << 22,
  includeDepth: 64,
  /** Of macro calls inside the arguments of macro calls. */
  macroDepth: 256,
  /** All that macros expand to. */
  macroTokens: 1 << 21,
  /** Of brackets, statements, prefix operators and types. */
  nesting: 400,
  /** Of an expression's tree, in which `a + b + c` counts three. */
  expressionDepth: 1000,
  /** Of functions that call each other. */
  callDepth: 1000,
  /** Of one struct or block: SPIR-V's own limit. */
  members: 16383,
  /** Scalars in all the constants that are folded. */
  constantScalars: 1 << 23,
  words: 1 << 22,
} as const;
