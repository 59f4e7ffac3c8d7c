import { wrap } from "../fold/operators.ts";
import type { Token } from "../language/token.ts";
import { constant, type Expression } from "../language/tree.ts";
import { BOOL, FLOAT, INT, numeric, SCALARS, type Scalar, STRING } from "../language/types.ts";
import type { Context } from "./context.ts";

const { int, uint, int64, uint64, int16, uint16, float, double, float16 } = SCALARS;
const INTEGER_SUFFIXES = new Map(Object.entries({ "": int, u: uint, l: int64, ul: uint64, s: int16, us: uint16 }));
const FLOAT_SUFFIXES = new Map(Object.entries({ "": float, f: float, lf: double, hf: float16 }));
const ESCAPES: Readonly<Record<string, string>> = { a: "\x07", b: "\b", f: "\f", n: "\n", r: "\r", t: "\t", v: "\v" };

export function literal(context: Context, at: Token): Expression {
  if (at.kind === "name") return constant(BOOL, [at.text === "true"], at);
  if (at.kind === "string") return { kind: "string", type: STRING, at, text: unescaped(context, at) };
  if (/^(0|[1-9]\d{0,8})$/.test(at.text)) return constant(INT, [BigInt(at.text)], at);
  if (/^\d+\.\d*$/.test(at.text)) return constant(FLOAT, [Number(at.text)], at);
  const [, digits, suffix] = /^(0[xX][\da-fA-F]*|[\d.]+(?:[eE][+-]?\d+)?)(.*)$/.exec(at.text) ?? ["", "0", at.text];
  const isFloat = !/^0x/i.test(digits) && /[.e]/i.test(digits);
  const scalar = (isFloat ? FLOAT_SUFFIXES : INTEGER_SUFFIXES).get(suffix.toLowerCase());
  if (!scalar || /^0x$/i.test(digits)) {
    const help = !isFloat && /^[lh]?f$/i.test(suffix) ? `a float needs a point: ${digits}.0${suffix}` : undefined;
    return context.report.fail(at, `"${at.text}" is not a number`, { help });
  }
  if (scalar.arithmetic) context.language.require(scalar.arithmetic, at, `a literal of type ${scalar.name}`);
  return constant(numeric(scalar), [isFloat ? Number(digits) : integer(context, digits, scalar, at)], at);
}

function integer({ report }: Context, digits: string, scalar: Scalar, at: Token): bigint {
  const isOctal = /^0\d/.test(digits);
  if (isOctal && /[89]/.test(digits)) {
    report.fail(at, `"${at.text}" starts with 0, so it is octal and can have no 8 or 9`, { help: "leave out the 0" });
  }
  const value = digits.replace(/^0+/, "").length > 24 ? undefined : BigInt(isOctal ? `0o${digits}` : digits);
  if (value !== undefined && value >> BigInt(Math.max(scalar.bits, 32)) === 0n) return wrap(value, scalar);
  return report.fail(at, `"${at.text}" does not fit in ${scalar.bits} bits`);
}

function unescaped({ report }: Context, at: Token): string {
  return at.text
    .slice(1, -1)
    .replace(/\\(?:x([\da-fA-F]*)|([0-7]{1,3})|(.))/g, (_, hex, octal, other) => {
      if (hex === "") report.error(at, "\\x in a string needs hexadecimal digits after it");
      if (other && !ESCAPES[other] && !`\\?'"`.includes(other)) report.error(at, `a string has no escape \\${other}`);
      if (other) return ESCAPES[other] ?? other;
      return String.fromCharCode(0xff & (octal ? Number.parseInt(octal, 8) : Number.parseInt(hex.slice(-2), 16)));
    })
    .split("\0")[0];
}
