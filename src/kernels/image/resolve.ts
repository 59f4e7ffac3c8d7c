import { type Kernel, loadConstant } from "../../jit/build/mod.ts";
import type { Format } from "../../vulkan/formats.ts";
import { loadTexel } from "../texel/access.ts";
import { decodeTexel } from "../texel/decode.ts";
import { encodeTexel } from "../texel/encode.ts";
import { defineRowsKernel } from "./rows.ts";
import { texelAddress } from "./surface.ts";

/** Averages each texel's samples, in linear light. */
export function resolveImageKernel({ format, samples }: { format: Format; samples: number }): Kernel {
  return defineRowsKernel(format, ({ level, layer, centers }) => {
    const indices = centers.slice(0, 2).map((center) => center.floor().roundToInt());
    const address = texelAddress(format, level, layer, indices);
    const colors = Array.from({ length: samples }, (_, sample) => {
      const at = address.add(level.samplePitch.get().mul(sample));
      const words = format.bytes === 4 ? [loadConstant.quad(at)] : loadTexel(format, at, loadConstant);
      return decodeTexel(format, words).map(({ asFloat }) => asFloat.div(samples));
    });
    const mean = colors.reduce((sum, color) => sum.map((component, i) => component.add(color[i])));
    return encodeTexel(
      format,
      mean.map(({ bits }) => bits),
    );
  });
}
