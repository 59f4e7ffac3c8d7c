const LEVELS = ["||", "^^", "&&", "|", "^", "&", "== !=", "< > <= >=", "<< >>", "+ -", "* / %"];

/** Of the binary operators. One that binds more tightly has a higher number, and the lowest is 1. */
export const PRECEDENCE: ReadonlyMap<string, number> = new Map(
  LEVELS.flatMap((level, i) => level.split(" ").map((operator) => [operator, i + 1] as const)),
);

export const ASSIGNMENTS: ReadonlySet<string> = new Set("= += -= *= /= %= <<= >>= &= ^= |=".split(" "));
