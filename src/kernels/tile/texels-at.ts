import type { Int, IntLike } from "../../jit/build/mod.ts";
import { load, store } from "../../jit/build/mod.ts";
import { wordCount } from "../../vulkan/formats.ts";
import type { TileAttachment } from "../abi/framebuffer.ts";
import { PLANE_BYTES } from "../abi/tile-scratch.ts";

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

/** Takes the masked bits from `incoming` and the rest from `stored`. */
export const mergeBits = (mask: Int, incoming: Int, stored: Int): Int =>
  mask.constant === -1 ? incoming : stored.xor(stored.xor(incoming).and(mask));
