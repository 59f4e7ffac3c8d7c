import { InputError } from "../../base/errors.ts";
import { quoted, type Scanner, type Word } from "./scanner.ts";

/** `f` for float, `i` for signed and `u` for unsigned. */
export interface ScalarType {
  readonly kind: "f" | "i" | "u";
  readonly bits: number;
}

/** Only a 64-bit integer is a `bigint`. */
export type Numeric = number | bigint;

/** The key that a scene has for values of the type. */
export const keyOf = ({ kind, bits }: ScalarType) => `${kind}${bits}`;

const INTEGER = /^([-+]?)(0x[\da-f]{1,32}|\d{1,40})(?:\.0*)?$/i;
const REAL = /^([-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?)f?$/i;

function integerOf(text: string): bigint | undefined {
  const [, sign, digits] = INTEGER.exec(text) ?? [];
  return digits === undefined ? undefined : (sign === "-" ? -1n : 1n) * BigInt(digits);
}

function realOf(text: string): number | undefined {
  const decimal = REAL.exec(text)?.[1];
  if (decimal !== undefined) return Number(decimal);
  if (/^[-+]?nan$/i.test(text)) return Number.NaN;
  if (/^[-+]?inf(inity)?$/i.test(text)) return (text[0] === "-" ? -1 : 1) * Number.POSITIVE_INFINITY;
  const integer = integerOf(text);
  return integer === undefined ? undefined : Number(integer);
}

/** Decimal or hexadecimal, with all its digits. */
export function parseInteger(word: Word): bigint {
  const value = integerOf(word.text);
  if (value === undefined) throw new InputError(`expected an integer, found ${quoted(word)}`, { at: word.at });
  return value;
}

/** A number as C writes it, or `nan` or `inf`. */
export function parseReal(word: Word): number {
  const value = realOf(word.text);
  if (value === undefined) throw new InputError(`expected a number, found ${quoted(word)}`, { at: word.at });
  return value;
}

/** Integers wrap round, as a cast in C makes them: scripts write -1 for the greatest unsigned value. */
export function wrap(value: bigint, { kind, bits }: ScalarType): Numeric {
  const wrapped = kind === "i" ? BigInt.asIntN(bits, value) : BigInt.asUintN(bits, value);
  return bits === 64 ? wrapped : Number(wrapped);
}

/** Floats too large for their type become infinite. */
export function saturate(value: number, { bits }: ScalarType): number {
  const fits = bits === 16 ? Math.abs(value) < 65520 : bits === 64 || Number.isFinite(Math.fround(value));
  const largest = bits === 16 ? 65504 : bits === 32 ? 3.4028235e38 : Number.POSITIVE_INFINITY;
  return fits ? Math.min(Math.max(value, -largest), largest) : value * Number.POSITIVE_INFINITY;
}

/** The number that a variable of the type would hold. */
export function parseScalar(word: Word, type: ScalarType): Numeric {
  return type.kind === "f" ? saturate(parseReal(word), type) : wrap(parseInteger(word), type);
}

/** Whether the next word of the line begins as a number does. */
export function nextIsNumber(scanner: Scanner): boolean {
  return /^[-+]?\.?\d/.test(scanner.peek()?.text ?? "");
}

/** Takes a finite number. `wanted` is what a message calls it. */
export function readReal(scanner: Scanner, wanted: string): number {
  if (!Number.isFinite(realOf(scanner.peek()?.text ?? ""))) throw scanner.unexpected(wanted);
  return parseReal(scanner.word(wanted));
}

/** Takes an integer from `least` to `most`. `wanted` is what a message calls it. */
export function readInteger(scanner: Scanner, wanted: string, least = 0, most = 2 ** 32 - 1): number {
  const value = integerOf(scanner.peek()?.text ?? "");
  if (value === undefined) throw scanner.unexpected(wanted);
  if (value < least || value > most) throw scanner.unexpected(`${wanted} from ${least} to ${most}`);
  scanner.word(wanted);
  return Number(value);
}
