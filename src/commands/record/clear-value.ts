import type { ClearDescription } from "../../scene/sections/attachments.ts";
import { type Aspect, type Format, shaderType } from "../../vulkan/formats.ts";
import type { ClearValue } from "../command-buffer.ts";
import type { Validator } from "../validator.ts";

function colorOf(v: Validator, format: Format, { numbers, at }: ClearDescription): ClearValue {
  if (!numbers) return v.refuse(undefined, at, `${format.name} is cleared to a colour, not to depth or stencil`);
  if (numbers.length > 1 && numbers.length < format.channels.length) {
    v.broke(undefined, at, `${format.name} has ${format.channels.length} channels, but ${numbers.length} are given`);
  }
  if (shaderType(format) !== "float" && !numbers.every(Number.isInteger)) {
    v.broke(undefined, at, `${format.name} is cleared to whole numbers`);
  }
  return [0, 0, 0, 1].map((missing, i) => numbers[numbers.length > 1 ? i : 0] ?? missing);
}

/**
 * The part of a clear value that is for one aspect; zero if there is none. Plain numbers go to `aspects`, which are all
 * that the value is for, in their order.
 */
export function clearValueOf(
  v: Validator,
  given: ClearDescription | undefined,
  format: Format,
  aspect: Aspect,
  aspects: readonly Aspect[],
): ClearValue {
  if (aspect === "color") return given ? colorOf(v, format, given) : [0, 0, 0, 0];
  if (!given) return [0];
  const { numbers = [], at } = given;
  if (numbers.length > 2)
    v.broke(undefined, at, `${format.name} is cleared to a depth or a stencil value, not to a colour`);
  const position = aspect === "stencil" && (numbers.length > 1 || aspects.includes("depth")) ? 1 : 0;
  const value = given[aspect] ?? numbers[position] ?? 0;
  if (aspect === "depth") v.needBetween(value, [0, 1], "VkClearDepthStencilValue-depth-00022", at, "the depth");
  else if (!Number.isInteger(value) || value < 0) v.broke(undefined, at, `${value} is not a stencil value`);
  return [aspect === "depth" ? value : value & 255];
}
