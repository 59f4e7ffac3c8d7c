import type { ClearValue } from "../../commands/command-buffer.ts";
import { ALPHA, type Format, wordCount } from "../../vulkan/formats.ts";
import { linearToSrgb } from "../../vulkan/srgb.ts";
import { writeTexel } from "../../vulkan/texel.ts";

/** The words of the texel that a clear stores, as signed integers. The format must be that of one plane. */
export function encodeClearValue(format: Format, value: ClearValue): number[] {
  const stored = format.channels.map(({ component }) => {
    const given = value[component] ?? 0;
    return format.numeric === "srgb" && component !== ALPHA ? linearToSrgb(Math.min(Math.max(given, 0), 1)) : given;
  });
  const words = new Int32Array(wordCount(format));
  writeTexel(format, new DataView(words.buffer), 0, stored);
  return [...words];
}
