import { type Int, int } from "../../../jit/build/mod.ts";
import { packHalf, unpackHalf } from "../../math/mod.ts";
import type { ScalarType } from "../../shader.ts";
import { malformed } from "../../spirv/spirv-errors.ts";
import { leafCount, scalarOf } from "../../spirv/types.ts";
import type { Handler, Handlers, Operation } from "../operation.ts";
import { integerToReal, realToInteger, resize, toDouble, toSingle } from "../values/convert.ts";
import { fromBits, type Leaf, toBits } from "../values/leaves.ts";
import { computing, onReals } from "./componentwise.ts";

const SMALLEST_NORMAL_HALF = 1 / (1 << 14);

const resultBits = ({ resultType }: Operation) => scalarOf(resultType).bits;

const fromInteger = (convert: typeof resize | typeof integerToReal, signed: boolean): Handler =>
  computing((operation) =>
    operation.integers(0).map((value) => convert(value, operation.scalar(0).bits, resultBits(operation), signed)),
  );

const toInteger = (signed: boolean): Handler =>
  computing((operation) => operation.reals(0).map((value) => realToInteger(value, resultBits(operation), signed)));

/** Joins fields of up to 32 bits, whose other bits are zero, into words: the first field lowest. */
function joinFields(fields: readonly Int[], bits: number): Int[] {
  const words: Int[] = [];
  for (const [i, field] of fields.entries()) {
    const word = (i * bits) >> 5;
    words[word] = field.shl((i * bits) & 31).or(words[word] ?? int(0));
  }
  return words;
}

function fieldOf(words: readonly Int[], i: number, bits: number): Int {
  return words[(i * bits) >> 5].shr((i * bits) & 31).and(-1 >>> (32 - bits));
}

function bitcast(operation: Operation): Leaf[] {
  const from = operation.scalar(0);
  const to = scalarOf(operation.resultType);
  const value = operation.value(0);
  const length = leafCount(operation.resultType);
  if (from.bits * value.length !== to.bits * length) malformed("a bitcast cannot change the number of bits");
  const words = joinFields(
    value.flatMap((leaf) => toBits(from, leaf)),
    Math.min(from.bits, 32),
  );
  const bitsOf = (type: ScalarType, i: number) =>
    type.bits === 64 ? words.slice(2 * i) : [fieldOf(words, i, type.bits)];
  return Array.from({ length }, (_, i) => fromBits(to, bitsOf(to, i)));
}

export const CONVERSIONS: Handlers = {
  ConvertFToU: toInteger(false),
  ConvertFToS: toInteger(true),
  ConvertUToF: fromInteger(integerToReal, false),
  ConvertSToF: fromInteger(integerToReal, true),
  UConvert: fromInteger(resize, false),
  ConvertPtrToU: fromInteger(resize, false),
  ConvertUToPtr: fromInteger(resize, false),
  SConvert: fromInteger(resize, true),
  FConvert: computing((operation) =>
    operation.reals(0).map((value) => (resultBits(operation) === 64 ? toDouble(value) : toSingle(value))),
  ),
  QuantizeToF16: onReals((value) => {
    const half = unpackHalf(packHalf(toSingle(value)));
    return half.abs().lt(SMALLEST_NORMAL_HALF).select(half.mul(0), half);
  }),
  Bitcast: bitcast,
};

const largest = (bits: number, signed: boolean) => (1 << (signed ? bits - 1 : bits)) - 1;

function packNormalized(bits: number, signed: boolean): Handler {
  return (operation) => {
    const scaled = operation.floats(0, 32 / bits).map((x) => x.clamp(signed ? -1 : 0, 1).mul(largest(bits, signed)));
    const fields = scaled.map((x) => x.roundToLowBits().and(largest(bits, false)));
    return joinFields(fields, bits);
  };
}

function unpackNormalized(bits: number, signed: boolean): Handler {
  return (operation) =>
    Array.from({ length: 32 / bits }, (_, i) => {
      const atTop = operation.word(0).shl(32 - bits * (i + 1));
      const value = (signed ? atTop.sar(32 - bits) : atTop.shr(32 - bits)).toFloat().div(largest(bits, signed));
      return signed ? value.max(-1) : value;
    });
}

export const GLSL_PACKING: Handlers = {
  PackSnorm4x8: packNormalized(8, true),
  PackUnorm4x8: packNormalized(8, false),
  PackSnorm2x16: packNormalized(16, true),
  PackUnorm2x16: packNormalized(16, false),
  UnpackSnorm4x8: unpackNormalized(8, true),
  UnpackUnorm4x8: unpackNormalized(8, false),
  UnpackSnorm2x16: unpackNormalized(16, true),
  UnpackUnorm2x16: unpackNormalized(16, false),
  PackHalf2x16(operation) {
    const halves = operation.floats(0, 2).map((x) => packHalf(x));
    return joinFields(halves, 16);
  },
  UnpackHalf2x16: (operation) => [0, 1].map((i) => unpackHalf(operation.word(0), 16 * i)),
  PackDouble2x32: bitcast,
  UnpackDouble2x32: bitcast,
};
