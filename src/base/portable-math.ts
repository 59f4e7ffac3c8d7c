// The language fixes the bits of + − × ÷ and sqrt, but leaves `Math.sin` and `Math.pow` to each engine. These are built
// from the former alone, so they agree everywhere.

/** π/2 in three parts. The first two have 33 bits, so a multiple of either by less than 2²⁰ is exact. */
const HALF_PI = [1.5707963267341256, 6.077100506303966e-11, 2.0222662487959506e-21];

/** 1 − x²/(n(n+1)) × (1 − x²/((n+2)(n+3)) × …): the Taylor series of cos x for n = 1, and of (sin x)/x for n = 2. */
function alternatingSeries(x: number, first: number): number {
  let sum = 1;
  for (let n = first + 16; n >= first; n -= 2) sum = 1 - (x * x * sum) / (n * (n + 1));
  return sum;
}

/** sin(x + quarters × π/2) */
function shiftedSine(x: number, quarters: number): number {
  const angle = Math.abs(x) < 1e6 ? x : x % (2 * Math.PI);
  const turns = Math.round(angle / (Math.PI / 2));
  const rest = angle - turns * HALF_PI[0] - turns * HALF_PI[1] - turns * HALF_PI[2];
  const quadrant = (turns + quarters) & 3;
  const value = quadrant & 1 ? alternatingSeries(rest, 1) : rest * alternatingSeries(rest, 2);
  return quadrant & 2 ? -value : value;
}

/** Of an angle in radians. Past a million radians it loses digits, alike on every engine. */
export function sin(x: number): number {
  return shiftedSine(x, 0);
}

/** As exact as `sin`. */
export function cos(x: number): number {
  return shiftedSine(x, 1);
}

/** The quotient of the two. */
export function tan(x: number): number {
  return sin(x) / cos(x);
}

/** By squaring, so that it is exact wherever the result can be. */
function integerPower(base: number, exponent: number): number {
  let result = 1;
  let square = base;
  for (let bits = Math.abs(exponent); bits > 0; bits = Math.floor(bits / 2)) {
    if (bits % 2) result *= square;
    square *= square;
  }
  return exponent < 0 ? 1 / result : result;
}

/** Splits a positive, finite number into mantissa × 2^exponent, with the mantissa in [1, 2). */
export function splitFloat(x: number): [mantissa: number, exponent: number] {
  let mantissa = x;
  let exponent = 0;
  for (; mantissa >= 2; exponent++) mantissa /= 2;
  for (; mantissa < 1; exponent--) mantissa *= 2;
  return [mantissa, exponent];
}

/** ln x = 2 artanh s = 2 (s + s³/3 + s⁵/5 + …) with s = (x − 1)/(x + 1), which is below 1/3 for x in [1, 2). */
function logOfMantissa(x: number): number {
  const s = (x - 1) / (x + 1);
  let sum = 0;
  for (let n = 35; n >= 1; n -= 2) sum = 1 / n + s * s * sum;
  return 2 * s * sum;
}

/** The Taylor series of eˣ, for |x| ≤ ½ ln 2. */
function expNearZero(x: number): number {
  let sum = 1;
  for (let n = 14; n >= 1; n--) sum = 1 + (x * sum) / n;
  return sum;
}

/** The relative error grows with the result's exponent, from 10⁻¹⁵ near 1 to 10⁻¹² at the ends of the range. */
export function pow(base: number, exponent: number): number {
  if (Number.isInteger(exponent)) return integerPower(base, exponent);
  if (Number.isNaN(exponent) || !(base >= 0)) return Number.NaN;
  if (exponent === 0.5) return Math.sqrt(base);
  if (base === 0 || base === Number.POSITIVE_INFINITY) return exponent > 0 ? base : 1 / base;
  return exp2(exponent * log2(base));
}

/** Exact for a power of two. */
export function log2(x: number): number {
  if (!(x > 0)) return x === 0 ? Number.NEGATIVE_INFINITY : Number.NaN;
  if (x === Number.POSITIVE_INFINITY) return x;
  const [mantissa, scale] = splitFloat(x);
  return scale + logOfMantissa(mantissa) / Math.LN2;
}

/** Exact for an integer. */
export function exp2(x: number): number {
  if (Math.abs(x) > 1100) return x > 0 ? Number.POSITIVE_INFINITY : 0;
  const whole = Math.round(x);
  const half = whole >> 1;
  return expNearZero((x - whole) * Math.LN2) * integerPower(2, half) * integerPower(2, whole - half);
}

/** The angle of a point from the positive x axis, from −π to π. */
export function atan2(y: number, x: number): number {
  if (Math.abs(y) > Math.abs(x)) return Math.sign(y) * (Math.PI / 2 - atan2(x, Math.abs(y)));
  // Halving the angle twice leaves a tangent below 0.2, whose series is short.
  let tangent = y === 0 ? y : y / Math.abs(x);
  for (let i = 0; i < 2; i++) tangent /= 1 + Math.sqrt(1 + tangent * tangent);
  let sum = 0;
  for (let n = 25; n >= 1; n -= 2) sum = 1 / n - tangent * tangent * sum;
  const angle = 4 * tangent * sum;
  return x < 0 ? (y < 0 ? -Math.PI : Math.PI) - angle : angle;
}
