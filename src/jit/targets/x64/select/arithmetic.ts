// The operations that work lane by lane, on vectors.

import { floatToBits, type PureOp } from "../../../ir/operations.ts";
import { shuffledLanes } from "../../../ir/shuffle.ts";
import { AVX512, type Form, VECTOR } from "../assembly/forms.ts";
import { MASK_FILE, type Register } from "../code.ts";
import type { InstructionSet } from "../convention.ts";
import { type Booleans, type Comparison, FLOAT_PREDICATES, type Logic } from "./booleans.ts";
import { MASK_BOOLEANS, maskBehind } from "./mask-booleans.ts";
import { VECTOR_BOOLEANS } from "./vector-booleans.ts";
import type { Vectors } from "./vectors.ts";

/** Writes an operation at the width of `v`. */
export type Selector = (v: Vectors, args: readonly Register[], immediate: number) => Register;

/** Those that a machine never sees: they are constants, other registers under a new name, or calls of their own. */
type Settled =
  "canonical" | "rare" | "same" | "computed" | "signBits" | "perLane" | "quadIndex" | "parameter" | "table";
export type Selectors = Record<Exclude<PureOp, Settled | "quadOf" | "joinQuads">, Selector>;

const one =
  (form: Form, immediate = 0): Selector =>
  (v, args) =>
    v.op(form, args, immediate);
const swapped =
  (form: Form): Selector =>
  (v, [a, b]) =>
    v.op(form, [b, a]);
const float = (v: Vectors, value: number) => v.constant(floatToBits(value));

/** The immediates of `vroundps`, with the bit that keeps it quiet. */
const [NEAREST, DOWN, UP, TOWARDS_ZERO] = [8, 9, 10, 11];

const shift =
  (byImmediate: Form, byLane: Form): Selector =>
  (v, [a, count]) =>
    count.word === undefined
      ? v.op(byLane, [a, v.op(VECTOR.pand, [count, v.constant(31)])])
      : v.op(byImmediate, [a], count.word & 31);

const highWords =
  (multiply: Form): Selector =>
  (v, args) => {
    const odd = args.map((arg) => (arg.word === undefined ? v.shuffle(arg, arg, [1, 1, 3, 3]) : arg));
    const highs = v.shuffle(v.op(multiply, args), v.op(multiply, odd), [1, 3, 5, 7]);
    return v.shuffle(highs, highs, [0, 2, 1, 3]);
  };

/** The exponent of the word as a float, once the bits that could round it up are cleared. */
function leadingZeros(v: Vectors, a: Register): Register {
  const asFloat = v.op(VECTOR.cvtdq2ps, [v.op(VECTOR.pandn, [v.op(VECTOR.psrld, [a], 8), a])]);
  const zeros = v.op(VECTOR.psubusw, [v.constant(127 + 31), v.op(VECTOR.psrld, [asFloat], 23)]);
  return v.op(VECTOR.pminuw, [zeros, v.constant(32)]);
}

function countOnes(v: Vectors, a: Register): Register {
  const ofNibble = v.constant(0x02010100, 0x03020201, 0x03020201, 0x04030302);
  const [low, high] = [a, v.op(VECTOR.psrld, [a], 4)].map((bits) =>
    v.op(VECTOR.pshufb, [ofNibble, v.op(VECTOR.pand, [bits, v.constant(0x0f0f0f0f)])]),
  );
  const ofHalves = v.op(VECTOR.pmaddubsw, [v.op(VECTOR.paddd, [low, high]), v.constant(0x01010101)]);
  return v.op(VECTOR.pmaddwd, [ofHalves, v.constant(0x00010001)]);
}

/** Pairs the words into doubles, two lanes of each quad at a time, and picks one word of each result. */
function onDoubles(v: Vectors, words: readonly Register[], word: number, write: (doubles: Register[]) => Register) {
  const [low, high] = [VECTOR.unpcklps, VECTOR.unpckhps].map((pair) =>
    write(words.flatMap((lowWord, i) => (i % 2 === 0 ? [v.op(pair, [lowWord, words[i + 1]])] : []))),
  );
  return v.shuffle(low, high, [word, word + 2, word + 4, word + 6]);
}

const double =
  (form: Form, immediate = 0): Selector =>
  (v, args, word) =>
    onDoubles(v, args, word, (doubles) => v.op(form, doubles, immediate));

/** The high word of 2^52, from where a double's low word counts in ones. */
const UNITS = 0x43300000;

/** A double holds the quotient of two words closely enough to truncate it. */
function divideUnsigned(v: Vectors, a: Register, b: Register): Register {
  const bias = v.constant(0, UNITS);
  return onDoubles(v, [a, v.constant(UNITS), b, v.constant(UNITS)], 0, (biased) => {
    const quotient = v.op(
      VECTOR.divpd,
      biased.map((each) => v.op(VECTOR.subpd, [each, bias])),
    );
    return v.op(VECTOR.addpd, [v.op(VECTOR.roundpd, [quotient], TOWARDS_ZERO), bias]);
  });
}

/** For instructions that change the size of a lane, and so would move it to another quad. */
function quadByQuad(v: Vectors, args: readonly Register[], write: (quad: Vectors, args: Register[]) => Register) {
  const ofQuad = (_: unknown, quad: number) =>
    write(
      v.resized(1),
      args.map((arg) => v.quadOf(arg, quad)),
    );
  return v.join(Array.from({ length: v.quads }, ofQuad));
}

const WITHOUT_BOOLEANS = {
  fadd: one(VECTOR.addps),
  fsub: one(VECTOR.subps),
  fmul: one(VECTOR.mulps),
  fdiv: one(VECTOR.divps),
  fdivLoose: one(VECTOR.divps),
  // These give their second operand unless the first is strictly beyond it.
  fmin: swapped(VECTOR.minps),
  fmax: swapped(VECTOR.maxps),
  fsqrt: one(VECTOR.sqrtps),
  ffloor: one(VECTOR.roundps, DOWN),
  fceil: one(VECTOR.roundps, UP),
  ftrunc: one(VECTOR.roundps, TOWARDS_ZERO),
  fnearest: one(VECTOR.roundps, NEAREST),
  signedToFloat: one(VECTOR.cvtdq2ps),

  add: one(VECTOR.paddd),
  sub: one(VECTOR.psubd),
  mul: one(VECTOR.pmulld),
  mulHigh: highWords(VECTOR.pmuldq),
  mulHighUnsigned: highWords(VECTOR.pmuludq),
  divUnsigned: (v, [a, b]) => divideUnsigned(v, a, b),
  div(v, [a, b]) {
    const size = divideUnsigned(v, v.op(VECTOR.pabsd, [a]), v.op(VECTOR.pabsd, [b]));
    const sign = v.op(VECTOR.psrad, [v.op(VECTOR.pxor, [a, b])], 31);
    return v.op(VECTOR.psubd, [v.op(VECTOR.pxor, [size, sign]), sign]);
  },
  and: one(VECTOR.pand),
  or: one(VECTOR.por),
  xor: one(VECTOR.pxor),
  andNot: swapped(VECTOR.pandn),
  shl: shift(VECTOR.pslld, VECTOR.psllvd),
  shr: shift(VECTOR.psrld, VECTOR.psrlvd),
  sar: shift(VECTOR.psrad, VECTOR.psravd),
  min: one(VECTOR.pminsd),
  max: one(VECTOR.pmaxsd),
  minUnsigned: one(VECTOR.pminud),
  maxUnsigned: one(VECTOR.pmaxud),
  abs: one(VECTOR.pabsd),
  countOnes: (v, [a]) => countOnes(v, a),
  leadingZeros: (v, [a]) => leadingZeros(v, a),
  trailingZeros: (v, [a]) => countOnes(v, v.op(VECTOR.pandn, [a, v.op(VECTOR.paddd, [a, v.constant(-1)])])),

  add16: one(VECTOR.paddw),
  sub16: one(VECTOR.psubw),
  subSaturate16: one(VECTOR.psubusw),
  shr16: (v, [a, count]) => v.op(VECTOR.psrlw, [a], count.word),
  min16: one(VECTOR.pminuw),
  max16: one(VECTOR.pmaxuw),
  dot16: one(VECTOR.pmaddwd),
  addSaturate8: one(VECTOR.paddusb),
  sub8: one(VECTOR.psubb),
  subSaturate8: one(VECTOR.psubusb),
  min8: one(VECTOR.pminub),
  eq8(v, args) {
    const ones = v.constant(0x01010101);
    return v.op(VECTOR.psubb, [v.op(VECTOR.pminub, [v.op(VECTOR.pxor, args), ones]), ones]);
  },

  dadd: double(VECTOR.addpd),
  dsub: double(VECTOR.subpd),
  dmul: double(VECTOR.mulpd),
  ddiv: double(VECTOR.divpd),
  dsqrt: double(VECTOR.sqrtpd),
  dfloor: double(VECTOR.roundpd, DOWN),
  dceil: double(VECTOR.roundpd, UP),
  dtrunc: double(VECTOR.roundpd, TOWARDS_ZERO),
  dnearest: double(VECTOR.roundpd, NEAREST),
  floatToDouble: (v, args, word) =>
    quadByQuad(v, args, (quad, floats) => {
      const doubles = quad.resized(2).op(VECTOR.cvtps2pd, floats);
      return quad.shuffle(doubles, quad.quadOf(doubles, 1), [word, word + 2, word + 4, word + 6]);
    }),
  doubleToFloat: (v, args) =>
    quadByQuad(v, args, (quad, words) => {
      const [low, high] = [VECTOR.unpcklps, VECTOR.unpckhps].map((pair) =>
        quad.op(VECTOR.cvtpd2ps, [quad.op(pair, words)]),
      );
      return quad.shuffle(low, high, [0, 1, 4, 5]);
    }),

  shuffle: (v, [a, b], lanes) => v.shuffle(a, b, shuffledLanes(lanes)),
  pickBytes: one(VECTOR.pshufb),
} satisfies Partial<Selectors>;

function withBooleans(booleans: Booleans) {
  const compare =
    (comparison: Comparison): Selector =>
    (v, [a, b]) =>
      booleans.compare(v, comparison, a, b);
  const logic =
    (op: Logic): Selector =>
    (v, [a, b]) =>
      booleans.logic(v, op, a, b);
  const compareDoubles =
    (predicate: number): Selector =>
    (v, args) =>
      booleans.fromWords(
        v,
        onDoubles(v, args, 0, ([a, b]) => booleans.compareDoubles(v, predicate, a, b)),
      );
  return {
    ...WITHOUT_BOOLEANS,
    feq: compare("feq"),
    fne: compare("fne"),
    flt: compare("flt"),
    fle: compare("fle"),
    eq: compare("eq"),
    lt: compare("lt"),
    ltUnsigned: compare("ltUnsigned"),
    deq: compareDoubles(FLOAT_PREDICATES.feq),
    dlt: compareDoubles(FLOAT_PREDICATES.flt),
    dle: compareDoubles(FLOAT_PREDICATES.fle),
    both: logic("both"),
    either: logic("either"),
    differ: logic("differ"),
    without: logic("without"),
    not: (v, [a]) => booleans.not(v, a),
    maskOf: (v, [a]) => booleans.toWords(v, a),
    select(v, [condition, a, b]) {
      if (a.file !== MASK_FILE) return booleans.select(v, condition, a, b);
      return booleans.logic(
        v,
        "either",
        booleans.logic(v, "both", a, condition),
        booleans.logic(v, "without", b, condition),
      );
    },
    // The instruction gives the least integer for NaN and for all that is out of range.
    floatToSigned(v, [a]) {
      const isTooLarge = booleans.compare(v, "fle", float(v, 2 ** 31), a);
      const saturated = booleans.select(v, isTooLarge, v.constant(0x7fffffff), v.op(VECTOR.cvttps2dq, [a]));
      return booleans.select(v, booleans.compare(v, "feq", a, a), saturated, v.constant(0));
    },
  } satisfies Partial<Selectors>;
}

/** Turns NaN into zero too. */
const atLeastZero = (v: Vectors, a: Register) => v.op(VECTOR.maxps, [a, v.constant(0)]);

const IN_AVX2: Selectors = {
  ...withBooleans(VECTOR_BOOLEANS),
  // Both halves and the product are exact, so the sum rounds once.
  unsignedToFloat(v, [a]) {
    const high = v.op(VECTOR.cvtdq2ps, [v.op(VECTOR.psrld, [a], 16)]);
    const low = v.op(VECTOR.cvtdq2ps, [v.op(VECTOR.pand, [a, v.constant(0xffff)])]);
    return v.op(VECTOR.addps, [v.op(VECTOR.mulps, [high, float(v, 2 ** 16)]), low]);
  },
  floatToUnsigned(v, [given]) {
    const a = atLeastZero(v, given);
    const small = v.op(VECTOR.cvttps2dq, [a]);
    const excess = v.op(VECTOR.cvttps2dq, [v.op(VECTOR.subps, [a, float(v, 2 ** 31)])]);
    const word = v.op(VECTOR.por, [small, v.op(VECTOR.pand, [excess, v.op(VECTOR.psrad, [small], 31)])]);
    return v.op(VECTOR.por, [word, VECTOR_BOOLEANS.compare(v, "fle", float(v, 2 ** 32), a)]);
  },
};

const IN_AVX512: Selectors = {
  ...withBooleans(MASK_BOOLEANS),
  unsignedToFloat: one(AVX512.cvtudq2ps),
  floatToUnsigned: (v, [a]) => v.op(AVX512.cvttps2udq, [atLeastZero(v, a)]),
  and(v, [a, b]) {
    const [mask, other] = maskBehind(v, b) ? [maskBehind(v, b), a] : [maskBehind(v, a), b];
    return mask ? MASK_BOOLEANS.select(v, mask, other, v.constant(0)) : v.op(VECTOR.pand, [a, b]);
  },
};

export const SELECTORS: Record<InstructionSet, Selectors> = { avx2: IN_AVX2, avx512: IN_AVX512 };
export const BOOLEANS: Record<InstructionSet, Booleans> = { avx2: VECTOR_BOOLEANS, avx512: MASK_BOOLEANS };
