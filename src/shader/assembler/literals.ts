import { FLOAT_FIELDS, floatFromBits, floatToBits, roundToFloatBits } from "../../vulkan/spirv/float-bits.ts";
import type { ScalarType } from "../shader.ts";

/** The words of a number of a type, or nothing if the text is no such number. */
export function numberWords(text: string, { kind, bits }: ScalarType): number[] | undefined {
  const pattern = kind === "float" ? floatBits(text, bits) : integerBits(text, kind === "sint", bits);
  if (pattern === undefined) return undefined;
  const word = (shift: bigint) => Number(BigInt.asUintN(32, pattern >> shift));
  return bits > 32 ? [word(0n), word(32n)] : [word(0n)];
}

/** The words of a quoted string, or nothing if the text is none. */
export function stringWords(text: string): number[] | undefined {
  const content = unquote(text);
  if (content === undefined) return undefined;
  const bytes = new TextEncoder().encode(content);
  const words = new Uint32Array((bytes.length >> 2) + 1);
  new Uint8Array(words.buffer).set(bytes);
  return [...words];
}

/** What a quoted string holds, or nothing if the text is none. */
export function unquote(text: string): string | undefined {
  return /^"([^"\\]*(?:\\[\s\S][^"\\]*)*)"$/.exec(text)?.[1].replace(/\\([\s\S])/g, "$1");
}

/** Hexadecimal gives the bits themselves, so it may set the sign of a signed type. */
function integerBits(text: string, signed: boolean, bits: number): bigint | undefined {
  const match = /^([+-]?)(0x[\da-f]+|0[0-7]*|[1-9]\d*)$/i.exec(text);
  if (!match) return undefined;
  const [, sign, digits] = match;
  const magnitude = BigInt(digits.replace(/^0(?=\d)/, "0o"));
  const value = sign === "-" ? -magnitude : magnitude;
  const fitted = signed ? BigInt.asIntN(bits, value) : BigInt.asUintN(bits, value);
  const isPattern = /^0x/i.test(text) && value === BigInt.asUintN(bits, value);
  return fitted === value || isPattern ? fitted : undefined;
}

function floatBits(text: string, bits: number): bigint | undefined {
  if (/^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i.test(text)) {
    const pattern = floatToBits(Number(text), bits);
    return Number.isFinite(floatFromBits(pattern, bits)) ? pattern : undefined;
  }
  const match = /^([+-]?)0x([\da-f]*)(?:\.([\da-f]*))?p([+-]?\d{1,9})$/i.exec(text);
  if (!match) return undefined;
  const [, sign, whole, fraction = "", power] = match;
  const significand = BigInt(`0x0${whole}${fraction}`);
  const exponent = Number(power) - 4 * fraction.length;
  const magnitude = notANumber(significand, exponent, bits) ?? roundToFloatBits(significand, exponent, bits);
  return sign === "-" ? (1n << BigInt(bits - 1)) | magnitude : magnitude;
}

/** A NaN is written as the number that its bits would be with one more exponent, such as `0x1.8p+128`. */
function notANumber(significand: bigint, exponent: number, bits: number): bigint | undefined {
  const [exponentBits, fractionBits] = FLOAT_FIELDS[bits];
  const leading = significand.toString(2).length - 1;
  if (significand === 0n || exponent + leading !== 1 << (exponentBits - 1)) return undefined;
  return floatToBits(Infinity, bits) | BigInt.asUintN(fractionBits, significand << BigInt(fractionBits - leading));
}
