import { QUAD } from "../../../ir/constants.ts";
import { AVX512, CONDITION, type Form, GENERAL, VECTOR } from "../assembly/forms.ts";
import { type Details, GENERAL_FILE, MASK_FILE, type Register } from "../code.ts";
import { type Booleans, FLOAT_PREDICATES } from "./booleans.ts";
import type { Vectors } from "./vectors.ts";

const MASK_BYTES = 2;
const MASK_LANES = 16;
const LOGIC = { both: AVX512.kand, either: AVX512.kor, differ: AVX512.kxor };
const [EQUAL, LESS] = [0, 1];
/** In the predicates of floats and of integers alike, this bit negates. */
const NEGATION = 4;

const mask = ({ code, bytes }: Vectors, form: Form, inputs: readonly Register[], details?: Details) =>
  code.value(MASK_FILE, MASK_BYTES, form, inputs, { length: bytes, ...details });
const maskConstant = ({ code }: Vectors, bits: number) => code.constant(MASK_FILE, MASK_BYTES, [bits]);
const laneBits = ({ quads }: Vectors) => (1 << (QUAD * quads)) - 1;

/** The mask from which some words have just been made. */
export function maskBehind({ code }: Vectors, words: Register): Register | undefined {
  const source = code.sourceOf(words);
  const input = source?.inputs[0];
  return source?.form === AVX512.pmovm2d && input?.kind === "register" ? input : undefined;
}

const asMask = (v: Vectors, a: Register) =>
  a.file === MASK_FILE ? a : (maskBehind(v, a) ?? mask(v, AVX512.pmovd2m, [a]));

/** The comparison that has just made a mask, again: perhaps negated, and perhaps only in some lanes. */
function compareAgain(v: Vectors, made: Register, negation: number, within?: Register): Register | undefined {
  const source = v.code.sourceOf(made);
  if (!source?.form || source.mask || source.length !== v.bytes) return undefined;
  const { form, inputs, immediate } = source;
  if (form !== AVX512.cmpps && form !== AVX512.pcmpd && form !== AVX512.pcmpud) return undefined;
  const details = { length: v.bytes, immediate: immediate ^ negation, mask: within };
  return v.code.value(MASK_FILE, MASK_BYTES, form, inputs, details);
}

/** AVX-512: a boolean is a bit of a mask register. The bits beyond the last lane may be anything. */
export const MASK_BOOLEANS: Booleans = {
  constant(v, words) {
    let bits = 0;
    for (let lane = 0; lane < MASK_LANES; lane++) bits |= (words[lane % words.length] & 1) << lane;
    return maskConstant(v, bits);
  },
  variable: ({ code }) => code.register(MASK_FILE, MASK_BYTES),
  compare(v, comparison, a, b) {
    if (comparison === "eq") return mask(v, AVX512.pcmpd, [a, b], { immediate: EQUAL });
    if (comparison === "lt") return mask(v, AVX512.pcmpd, [a, b], { immediate: LESS });
    if (comparison === "ltUnsigned") return mask(v, AVX512.pcmpud, [a, b], { immediate: LESS });
    return mask(v, AVX512.cmpps, [a, b], { immediate: FLOAT_PREDICATES[comparison] });
  },
  compareDoubles: (v, immediate, a, b) => v.op(AVX512.pmovm2q, [mask(v, AVX512.cmppd, [a, b], { immediate })]),
  logic: (v, op, a, b) => (op === "without" ? mask(v, AVX512.kandn, [b, a]) : mask(v, LOGIC[op], [a, b])),
  not: (v, a) => compareAgain(v, a, NEGATION) ?? mask(v, AVX512.knot, [a]),
  select(v, condition, then, otherwise) {
    if (otherwise.word === 0) return v.op(VECTOR.movups, [then], 0, { mask: condition, zeroes: true });
    return v.op(AVX512.blendmps, [otherwise, then], 0, { mask: condition });
  },
  toWords: (v, a) => v.op(AVX512.pmovm2d, [a]),
  fromWords: asMask,
  quadOf(v, a, quad) {
    if (a.file !== MASK_FILE) return v.quadOf(a, quad);
    return quad === 0 ? a : mask(v, AVX512.kshiftr, [a], { immediate: QUAD * quad });
  },
  bits(v, a) {
    const tied = v.code.value(GENERAL_FILE, 4, AVX512.kmovToGeneral, [asMask(v, a)]);
    return v.quads === 4
      ? tied
      : v.code.value(GENERAL_FILE, 4, GENERAL.andImmediate, [], { tied, immediate: laneBits(v) });
  },
  any(v, values) {
    const masks = values.map((value) => asMask(v, value));
    const either = (some: readonly Register[]) => some.reduce((a, b) => mask(v, AVX512.kor, [a, b]));
    const [form, inputs] =
      v.quads === 4
        ? [AVX512.kortest, [masks[0], masks.length > 1 ? either(masks.slice(1)) : masks[0]]]
        : [AVX512.ktest, [either(masks), maskConstant(v, laneBits(v))]];
    return () => ({ condition: CONDITION.notEqual, setter: v.code.emit(form, inputs) });
  },
  overlap(v, a, b) {
    // The instruction clears the bits beyond its lanes.
    const lanes = mask(v, AVX512.ptestmd, [a, b]);
    return () => ({ condition: CONDITION.notEqual, setter: v.code.emit(AVX512.kortest, [lanes, lanes]) });
  },
};
