import type { Span } from "../../base/diagnostic.ts";
import { LimitError } from "../../base/errors.ts";

/** The most that a script may ask for. Each key reads on from its number. */
const SCRIPT_LIMITS = {
  "characters in a script": 32 << 20,
  "numbers in a struct": 65_536,
  "numbers in a buffer's data or series": 2_000_000,
  "cells in a grid": 65_536,
} as const;

/** Refuses an amount that is past its limit. */
export function checkLimit(amount: number, limit: keyof typeof SCRIPT_LIMITS, at: Span): void {
  const most = SCRIPT_LIMITS[limit];
  if (amount > most) throw new LimitError(`this goes past the limit of ${most} ${limit}`, { at });
}
