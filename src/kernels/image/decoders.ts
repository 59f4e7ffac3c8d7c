import { type Float, float, type Int } from "../../jit/build/mod.ts";
import type { CompareOp } from "../../vulkan/enums.ts";
import type { Format } from "../../vulkan/formats.ts";
import { compare } from "../texel/compare.ts";
import { decodeChannel } from "../texel/decode.ts";
import type { TexelWords } from "./surface.ts";

/** The channels that a texel stands for. */
export type Decoder = (texel: TexelWords) => Int[];

export function plainDecoder(format: Format): Decoder {
  return (texel) => format.channels.map((channel) => decodeChannel(format, channel, texel));
}

/** 1 where the comparison with a texel's depth holds, and 0 where not. */
export function comparingDecoder(format: Format, op: CompareOp, reference: Float): Decoder {
  const bounded = format.numeric === "unorm" ? reference.clamp(0, 1) : reference;
  return (texel) => {
    const [depth] = plainDecoder(format)(texel);
    return [compare(op, bounded, depth.asFloat).select(float(1), float(0)).bits];
  };
}
