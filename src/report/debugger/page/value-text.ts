import type { Format } from "../../../vulkan/formats.ts";

/** The fewest digits that give a single-precision value back. */
function shortest(value: number): string {
  for (let digits = 1; digits < 9; digits++) {
    const near = Number(value.toPrecision(digits));
    if (Math.fround(near) === value) return String(near);
  }
  return String(Number(value.toPrecision(9)));
}

/** With as many digits as tell a channel's value from its neighbours. */
export function valueText({ numeric, channels }: Format, value: number): string {
  if (Object.is(value, -0)) return "-0";
  if (!Number.isFinite(value)) return String(value).replace("Infinity", "∞");
  const bits = Math.max(...channels.map((channel) => channel.bits));
  if (numeric.endsWith("float") && bits <= 32)
    return bits < 32 ? String(Number(value.toPrecision(5))) : shortest(value);
  const isFraction = numeric.endsWith("norm") || numeric === "srgb";
  return String(isFraction ? Number(value.toFixed(Math.ceil(bits * Math.log10(2)))) : value);
}

export const hexText = (bytes: Uint8Array): string =>
  Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("");
