import type { Span } from "../base/diagnostic.ts";
import { LimitError } from "../base/errors.ts";

/** The most that a scene may ask for. Each key reads on from its number: "64 levels of nesting". */
export const SCENE_LIMITS = {
  "characters in a scene": 32 << 20,
  "characters in a scene of uncommon or invalid YAML": 8 << 20,
  "levels of nesting": 64,
  "values copied by aliases": 1_000_000,
  "characters in an expression": 10_000,
  "levels in an expression": 128,
  "numbers in the value of an expression": 65_536,
  "numbers in a list with vectors or matrices": 2_000_000,
  "levels of executeCommands": 16,
  "commands in secondary buffers": 200_000,
  "commands in a frame": 2_000_000,
  frames: 1_000_000,
  "queries in a pool": 1 << 20,
  "bytes of memory": 3 * 2 ** 30,
} as const;

type SceneLimit = keyof typeof SCENE_LIMITS;

/** The error that names a limit. */
export function limitError(limit: SceneLimit, at?: Span, help?: string): LimitError {
  return new LimitError(`this goes past the limit of ${SCENE_LIMITS[limit]} ${limit}`, { at, help });
}

/** Refuses an amount that is past its limit. */
export function checkLimit(amount: number, limit: SceneLimit, at?: Span): void {
  if (amount > SCENE_LIMITS[limit]) throw limitError(limit, at);
}
