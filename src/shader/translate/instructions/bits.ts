import { type Int, int } from "../../../jit/build/mod.ts";
import { scalarOf } from "../../spirv/types.ts";
import type { Handler, Handlers, Operation } from "../operation.ts";
import { resize } from "../values/convert.ts";
import { integerLike, lowWord, select } from "../values/leaves.ts";
import { Long } from "../values/long.ts";
import type { Integer } from "../values/numbers.ts";
import { computing, onUnsigned, zip } from "./componentwise.ts";

const heldBits = (value: Integer) => (value instanceof Long ? 64 : 32);

/** The count is taken modulo the width. */
function shift(direction: "shl" | "shr" | "sar"): Handler {
  return computing((operation) => {
    const { bits } = operation.scalar(0);
    const values = direction === "sar" ? operation.signed(0) : operation.integers(0);
    return zip(values, operation.integers(1), (value, count) =>
      value[direction](bits < 32 ? lowWord(count).and(bits - 1) : lowWord(count)),
    );
  });
}

function lowOnes(model: Integer, count: Int): Integer {
  const ones = integerLike(model, -1);
  return select(count.ltUnsigned(heldBits(model)), ones.shl(count).not(), ones);
}

function field(operation: Operation, position: number): { offset: Int; count: Int } {
  return { offset: operation.word(position), count: operation.word(position + 1) };
}

function reverse(value: Integer): Integer {
  if (value instanceof Long) return new Long(lowWord(reverse(value.high)), lowWord(reverse(value.low)));
  const masks = [0x55555555, 0x33333333, 0x0f0f0f0f, 0x00ff00ff, 0x0000ffff];
  const swap = (word: Integer, mask: number, i: number) => {
    const distance = 1 << i;
    return word.shr(distance).and(mask).or(word.and(mask).shl(distance));
  };
  return masks.reduce(swap, value);
}

/** For a count or a bit's position, whose type need not be as wide as the operand's. */
function counting(signed: boolean, count: (value: Integer) => Int): Handler {
  return computing((operation) => {
    const values = signed ? operation.signed(0) : operation.integers(0);
    return values.map((value) => resize(count(value), 32, scalarOf(operation.resultType).bits, true));
  });
}

const highestOne = (value: Integer) => int(heldBits(value) - 1).sub(value.leadingZeros());

export const BITS: Handlers = {
  ShiftLeftLogical: shift("shl"),
  ShiftRightLogical: shift("shr"),
  ShiftRightArithmetic: shift("sar"),
  BitwiseOr: onUnsigned((a, b) => a.or(b)),
  BitwiseXor: onUnsigned((a, b) => a.xor(b)),
  BitwiseAnd: onUnsigned((a, b) => a.and(b)),
  Not: onUnsigned((a) => a.not()),
  BitCount: counting(false, (value) => value.countOnes()),
  BitReverse: computing((operation) =>
    operation.integers(0).map((value) => reverse(value).shr(heldBits(value) - operation.scalar(0).bits)),
  ),
  BitFieldInsert: computing((operation) => {
    const { offset, count } = field(operation, 2);
    return zip(operation.integers(0), operation.integers(1, operation.type(0)), (base, insert) => {
      const mask = lowOnes(base, count).shl(offset);
      return base.xor(base.xor(insert.shl(offset)).and(mask));
    });
  }),
  BitFieldUExtract: computing((operation) => {
    const { offset, count } = field(operation, 1);
    return operation.integers(0).map((base) => base.shr(offset).and(lowOnes(base, count)));
  }),
  BitFieldSExtract: computing((operation) => {
    const { offset, count } = field(operation, 1);
    // Shift counts wrap at the width, so negating one counts from the top.
    const extract = (base: Integer) => base.shl(offset.add(count).neg()).sar(count.neg());
    return operation.integers(0).map((base) => select(count.eq(0), integerLike(base, 0), extract(base)));
  }),
};

export const GLSL_BITS: Handlers = {
  FindILsb: counting(false, (value) => value.trailingZeros().or(value.eq(0).mask)),
  FindUMsb: counting(false, highestOne),
  FindSMsb: counting(true, (value) => highestOne(value.xor(value.sar(heldBits(value) - 1)))),
};
