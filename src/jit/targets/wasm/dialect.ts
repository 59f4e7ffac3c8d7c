import type { Op } from "../../ir/operations.ts";
import type { V128 } from "./binary/code.ts";
import { f64x2, i8x16, i32x4, v128 } from "./binary/instructions.ts";
import type { Constant } from "./globals.ts";

/**
 * Ways to write the same thing, of which engines prefer different ones. They never change a result.
 */
export interface Dialect {
  readonly name: string;
  /** How many vector variables can be live at once, beside the engine's own temporaries. */
  readonly vectorRegisters: number;
  /** Whether the engine spills so badly that kernels had better do it themselves. */
  readonly needsSpills: boolean;
  /** Whether a load into all lanes adds its offset to the address itself, and leaves the instruction's own at zero. */
  readonly addsSplatOffset: boolean;
  shuffle(a: V128, b: V128, lanes: readonly number[], constant: Constant): V128;
  /** Undefined where a plain shift is best. */
  shiftByConstant(op: Op, a: V128, count: number, constant: Constant): V128 | undefined;
}

/** V8 matches the machine's instructions by itself. */
export const PLAIN: Dialect = {
  name: "plain",
  vectorRegisters: 14,
  needsSpills: false,
  addsSplatOffset: false,
  shuffle: (a, b, lanes) => i32x4.shuffle(a, b, lanes),
  shiftByConstant: () => undefined,
};

const ZERO_BYTE = 0x80;
const bytesToWords = (bytes: readonly number[]) =>
  [0, 4, 8, 12].map((at) => bytes.slice(at, at + 4).reduceRight((word, byte) => (word << 8) | byte));
const pickBytes = (a: V128, constant: Constant, source: (byte: number) => number) =>
  i8x16.swizzle(a, constant(bytesToWords(Array.from({ length: 16 }, (_, byte) => source(byte)))));

const lows = (a: V128, b: V128) => f64x2.replaceLane(a, 1, f64x2.extractLane(b, 0));
const highs = (a: V128, b: V128) => f64x2.replaceLane(b, 0, f64x2.extractLane(a, 1));
const swapMiddle = (a: V128) => i32x4.shuffle(a, a, [0, 2, 1, 3]);

/** The shuffles of a transposition, as moves of 64-bit halves and one byte mask for them all. */
const HALF_MOVES: Readonly<Record<string, (a: V128, b: V128) => V128>> = {
  "0145": lows,
  "2367": highs,
  "0415": (a, b) => swapMiddle(lows(a, b)),
  "2637": (a, b) => swapMiddle(highs(a, b)),
  "0246": (a, b) => lows(swapMiddle(a), swapMiddle(b)),
  "1357": (a, b) => highs(swapMiddle(a), swapMiddle(b)),
};

/**
 * JavaScriptCore on x64 takes four instructions for a shift, and builds most shuffles from byte masks. Its allocator
 * then keeps those masks, and all else that lives long, in registers, and spills the short-lived values.
 */
export const JSC_X64: Dialect = {
  name: "jsc-x64",
  vectorRegisters: 13,
  needsSpills: true,
  // With an offset in the instruction, the word takes a detour through a scalar register.
  addsSplatOffset: true,
  shuffle(a, b, lanes, constant) {
    const pattern = lanes.join("");
    if (pattern in HALF_MOVES) return HALF_MOVES[pattern](a, b);
    if (new Set(lanes).size === 1 || pattern === "2301" || pattern === "1032") return i32x4.shuffle(a, b, lanes);
    const part = (source: V128, half: number) =>
      pickBytes(source, constant, (byte) =>
        lanes[byte >> 2] >> 2 === half ? 4 * (lanes[byte >> 2] & 3) + (byte & 3) : ZERO_BYTE,
      );
    return lanes.every((lane) => lane < 4) ? part(a, 0) : v128.or(part(a, 0), part(b, 1));
  },
  shiftByConstant(op, a, count, constant) {
    if (op !== "shl") return undefined;
    return count === 1 ? i32x4.add(a, a) : i32x4.mul(a, constant(Array(4).fill(1 << count)));
  },
};

export const HOST_DIALECT = "Bun" in globalThis && process.arch === "x64" ? JSC_X64 : PLAIN;
