import { type Int, type IntLike, load, store } from "../../jit/build/mod.ts";
import { wordCount } from "../../vulkan/formats.ts";
import type { TileAttachment } from "./framebuffer.ts";
import { PLANE_BYTES } from "./tile-scratch.ts";

/** One sample of one quad of an attachment. `quad` is the scratch memory's address plus the quad's offset. */
export function texelsAt({ format, offset, sampleBytes }: TileAttachment, quad: Int, sample: IntLike) {
  const [address, start] =
    typeof sample === "number" ? [quad, offset + sample * sampleBytes] : [quad.add(sample.mul(sampleBytes)), offset];
  return {
    read: (): Int[] =>
      Array.from({ length: wordCount(format) }, (_, word) => load.quad(address, start + word * PLANE_BYTES)),
    write(words: readonly Int[]): void {
      for (const [word, value] of words.entries()) store.quad(address, value, start + word * PLANE_BYTES);
    },
  };
}
