// C's printf, with the vectors of GL_EXT_debug_printf.
import { counted } from "../../base/quantities.ts";
import { floatOf, type Scalar, widthOf } from "./values.ts";

/** `%.2v3f` is the usual way to write a vector, and `%v3.2f` is taken too. `%ul` is an old name for `%lu`. */
const CONVERSION =
  /%(?:%|(?:v(?<before>[2-4]))?(?<flags>[-+ #0]*)(?<width>\d{0,3})(?:\.(?<precision>\d{0,3}))?(?:hh?|ll?)?(?:v(?<after>[2-4]))?(?:hh?|ll?)?(?<letter>ul\b|[diouxXaAeEfFgGcps]))/g;

interface Conversion {
  readonly flags: string;
  readonly width: number;
  readonly precision?: number;
  readonly letter: string;
}

/** The scalars of a number, a vector or a matrix; or a string. */
export type Argument = readonly Scalar[] | string;

/** The text, and what is wrong with the format for these arguments. */
export function formatString(format: string, given: readonly Argument[]): { text: string; mistakes: string[] } {
  const mistakes: string[] = [];
  let taken = 0;
  const text = format.replace(CONVERSION, (whole, ...match) => {
    if (whole === "%%") return "%";
    const { before, after, flags, width, precision, letter } = match.at(-1);
    const argument = given[taken++];
    if (argument === undefined) return whole;
    const conversion = { flags, width: Number(width), precision: precision && Number(precision), letter: letter[0] };
    if (precision === "") conversion.precision = 0;
    if (typeof argument === "string") return pad("", argument, conversion, false);
    const [length, isFloat] = [Number(before ?? after ?? 1), argument[0]?.type.kind === "float"];
    if (argument.length !== length)
      mistakes.push(`${whole} takes ${counted(length, "number")}, but argument ${taken} has ${argument.length}`);
    else if (isFloat ? /[diucsp]/.test(letter) : /[aefgs]/i.test(letter))
      mistakes.push(`argument ${taken} is ${isFloat ? "a float" : "an integer"}, so ${whole} misreads its bits`);
    return argument.map((scalar) => convert(scalar, conversion)).join(", ");
  });
  if (taken !== given.length) mistakes.push(`the format takes ${counted(taken, "argument")}, but has ${given.length}`);
  return { text, mistakes };
}

function convert(scalar: Scalar, conversion: Conversion): string {
  const { letter } = conversion;
  if (letter === "c") return pad("", String.fromCharCode(Number(scalar.bits & 0xffn)), conversion, false);
  const text = /[aefg]/i.test(letter) ? convertFloat(floatOf(scalar), conversion) : convertInteger(scalar, conversion);
  return /[A-Z]/.test(letter) ? text.toUpperCase() : text;
}

const signOf = (isNegative: boolean, flags: string) =>
  isNegative ? "-" : flags.includes("+") ? "+" : flags.includes(" ") ? " " : "";

function pad(prefix: string, digits: string, { flags, width }: Conversion, takesZeros: boolean): string {
  if (flags.includes("-")) return (prefix + digits).padEnd(width);
  if (flags.includes("0") && takesZeros) return prefix + digits.padStart(width - prefix.length, "0");
  return (prefix + digits).padStart(width);
}

function convertInteger(scalar: Scalar, conversion: Conversion): string {
  const { flags, precision, letter } = conversion;
  const isSigned = /[di]/.test(letter);
  const value = isSigned ? BigInt.asIntN(widthOf(scalar), scalar.bits) : scalar.bits;
  const radix = letter === "o" ? 8 : /[xXp]/.test(letter) ? 16 : 10;
  const plain = value === 0n && precision === 0 ? "" : (value < 0n ? -value : value).toString(radix);
  const digits = plain.padStart(precision ?? 0, "0");
  const isMarked = letter === "p" || (flags.includes("#") && value !== 0n);
  const mark = !isMarked ? "" : radix === 16 ? "0x" : radix === 8 && digits[0] !== "0" ? "0" : "";
  return pad(isSigned ? signOf(value < 0n, flags) : mark, digits, conversion, precision === undefined);
}

function convertFloat(value: number, conversion: Conversion): string {
  const { flags, precision } = conversion;
  const letter = conversion.letter.toLowerCase();
  const sign = signOf(value < 0 || Object.is(value, -0), flags);
  const size = Math.abs(value);
  if (!Number.isFinite(size)) return pad(sign, size > 0 ? "inf" : "nan", conversion, false);
  if (letter === "a") return pad(`${sign}0x`, hexadecimal(size, precision), conversion, true);
  const places = precision ?? 6;
  const text = letter === "f" ? fixed(size, places) : letter === "e" ? scientific(size, places) : general(size, places);
  const shown = flags.includes("#")
    ? text.replace(/^\d+(?=e|$)/, "$&.")
    : letter === "g"
      ? text.replace(/(\.\d*[1-9])0*(?=e|$)|\.0*(?=e|$)/, "$1")
      : text;
  return pad(sign, shown, conversion, true);
}

/** A float is `mantissa × 2^exponent`. */
function decompose(size: number): { mantissa: bigint; exponent: number } {
  const [bits] = new BigUint64Array(Float64Array.of(size).buffer);
  const [fraction, biased] = [BigInt.asUintN(52, bits), Number(bits >> 52n)];
  return { mantissa: biased > 0 ? fraction | (1n << 52n) : fraction, exponent: Math.max(biased, 1) - 1075 };
}

/** Ties go to even, as in C; `toFixed` takes them upwards. */
function divideRounding(above: bigint, below: bigint): bigint {
  const [whole, twiceRest] = [above / below, 2n * (above % below)];
  return twiceRest > below || (twiceRest === below && whole % 2n === 1n) ? whole + 1n : whole;
}

/** The digits of `size × 10^places`, rounded exactly. */
function scaled(size: number, places: number): string {
  const { mantissa, exponent } = decompose(size);
  const factor = (sign: number) =>
    2n ** BigInt(Math.max(sign * exponent, 0)) * 10n ** BigInt(Math.max(sign * places, 0));
  return String(divideRounding(mantissa * factor(1), factor(-1)));
}

function withPoint(digits: string, places: number): string {
  const all = digits.padStart(places + 1, "0");
  return places > 0 ? `${all.slice(0, -places)}.${all.slice(-places)}` : all;
}

const fixed = (size: number, places: number) => withPoint(scaled(size, places), places);
const signed = (power: number, digits: number) =>
  (power < 0 ? "-" : "+") + String(Math.abs(power)).padStart(digits, "0");

/** The power of ten that it has once it is rounded to so many places after its first digit. */
function powerOf(size: number, places: number): number {
  const power = Number(size.toExponential(40).split("e")[1]);
  return scaled(size, places - power).length > places + 1 ? power + 1 : power;
}

function scientific(size: number, places: number): string {
  const power = powerOf(size, places);
  return `${withPoint(scaled(size, places - power), places)}e${signed(power, 2)}`;
}

function general(size: number, digits: number): string {
  const places = Math.max(digits - 1, 0);
  const power = powerOf(size, places);
  return power < -4 || power > places ? scientific(size, places) : fixed(size, places - power);
}

function hexadecimal(size: number, precision: number | undefined): string {
  const { mantissa, exponent } = decompose(size);
  const places = precision ?? 13;
  const text = withPoint(divideRounding(mantissa << BigInt(4 * places), 1n << 52n).toString(16), places);
  return `${precision === undefined ? text.replace(/\.?0*$/, "") || "0" : text}p${signed(size && exponent + 52, 1)}`;
}
