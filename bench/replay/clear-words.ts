import type { ClearValue } from "../../src/commands/command-buffer.ts";
import type { Subresource } from "../../src/commands/resources.ts";
import { shaderType } from "../../src/vulkan/formats.ts";

/** The words of a `VkClearValue`. */
export function clearWords({ image, aspect }: Pick<Subresource, "image" | "aspect">, value: ClearValue): Uint32Array {
  if (aspect === "stencil") return Uint32Array.of(0, value[0]);
  if (aspect === "color" && shaderType(image.format) !== "float") return Uint32Array.from(value);
  return new Uint32Array(Float32Array.from(value).buffer);
}
