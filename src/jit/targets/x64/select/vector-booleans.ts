import { AVX2, CONDITION, VECTOR } from "../assembly/forms.ts";
import { GENERAL_FILE, type Register } from "../code.ts";
import { type Booleans, FLOAT_PREDICATES } from "./booleans.ts";
import type { Vectors } from "./vectors.ts";

const SIGN = -0x80000000;
const LOGIC = { both: VECTOR.pand, either: VECTOR.por, differ: VECTOR.pxor };

const flipSign = (v: Vectors, a: Register) =>
  a.words ? v.constant(...a.words.map((word) => word ^ SIGN)) : v.op(VECTOR.pxor, [a, v.constant(SIGN)]);

/** AVX2: a boolean is a word with all bits set or none. */
export const VECTOR_BOOLEANS: Booleans = {
  constant: (v, words) => v.constant(...words),
  variable: (v) => v.variable(),
  compare(v, comparison, a, b) {
    if (comparison === "eq") return v.op(AVX2.pcmpeqd, [a, b]);
    if (comparison === "lt") return v.op(AVX2.pcmpgtd, [b, a]);
    if (comparison === "ltUnsigned") return v.op(AVX2.pcmpgtd, [flipSign(v, b), flipSign(v, a)]);
    return v.op(AVX2.cmpps, [a, b], FLOAT_PREDICATES[comparison]);
  },
  compareDoubles: (v, predicate, a, b) => v.op(AVX2.cmppd, [a, b], predicate),
  logic: (v, op, a, b) => (op === "without" ? v.op(VECTOR.pandn, [b, a]) : v.op(LOGIC[op], [a, b])),
  not: (v, a) => v.op(VECTOR.pxor, [a, v.constant(-1)]),
  select(v, condition, then, otherwise) {
    if (otherwise.word === 0) return v.op(VECTOR.pand, [condition, then]);
    if (then.word === 0) return v.op(VECTOR.pandn, [condition, otherwise]);
    return v.op(AVX2.blendvps, [otherwise, then, condition]);
  },
  toWords: (_, a) => a,
  fromWords: (_, words) => words,
  quadOf: (v, a, quad) => v.quadOf(a, quad),
  bits: ({ code, bytes }, a) => code.value(GENERAL_FILE, 4, AVX2.movmskps, [a], { length: bytes }),
  any(v, values) {
    const all = values.reduce((a, b) => v.op(VECTOR.por, [a, b]));
    return () => ({ condition: CONDITION.notEqual, setter: v.code.emit(AVX2.testps, [all, all], { length: v.bytes }) });
  },
  overlap: (v, a, b) => () => ({
    condition: CONDITION.notEqual,
    setter: v.code.emit(AVX2.ptest, [a, b], { length: v.bytes }),
  }),
};
