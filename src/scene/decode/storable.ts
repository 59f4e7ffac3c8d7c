import { InputError } from "../../base/errors.ts";
import type { Format } from "../../vulkan/formats.ts";
import { channelRange } from "../../vulkan/texel.ts";
import { type Numbers, toWhole } from "./numbers.ts";

/** Gives the number at `index`, or throws if that channel cannot hold it. */
export type StorableCheck = (numbers: Numbers, index: number, channel: number) => number;

/** `typeName` is what messages call the format. */
export function storable(format: Format, typeName: string): StorableCheck {
  const ranges = format.channels.map((channel) => channelRange(format, channel));
  const isFloat = format.numeric.endsWith("float");
  const isWhole = /int|scaled/.test(format.numeric);
  return ({ values, origins }, index, channel) => {
    const { at } = origins[index];
    const value = isWhole && Number.isFinite(values[index]) ? toWhole(values[index], at) : values[index];
    const [low, high] = ranges[channel];
    if ((value >= low && value <= high) || (isFloat && !Number.isFinite(value))) return value;
    const help = isFloat || isWhole ? undefined : "give the value that the shader will see: 1 is stored as all ones";
    throw new InputError(`${value} does not fit ${typeName}, which holds ${low} to ${high}`, { at, help });
  };
}

/** In YAML's spelling or in C's. */
const INTEGER_LITERAL = /^([-+]?)(\d+|0x[\da-f]+|0o[0-7]+)(?:ul{0,2})?$/i;

/** Stores an integer with all the digits that it was written with, though a double may not hold them. */
export function storeInteger64(view: DataView, offset: number, numbers: Numbers, index: number, signed: boolean): void {
  const origin = numbers.origins[index];
  const written = origin.kind === "scalar" ? (origin.spelling ?? String(origin.value)) : "";
  const [, sign, digits] = INTEGER_LITERAL.exec(written) ?? [];
  const exact = digits ? BigInt(digits) * (sign === "-" ? -1n : 1n) : BigInt(toWhole(numbers.values[index], origin.at));
  if ((signed ? BigInt.asIntN(64, exact) : BigInt.asUintN(64, exact)) !== exact) {
    throw new InputError(`${exact} does not fit ${signed ? "i64" : "u64"}`, { at: origin.at });
  }
  view.setBigUint64(offset, exact, true);
}
