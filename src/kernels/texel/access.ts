import { type Int, type Loads, store } from "../../jit/build/mod.ts";
import { type Format, wordCount } from "../../vulkan/formats.ts";

/** The little-endian words of each lane's texel. Bits above its size are whatever follows it in memory. */
export function loadTexel(format: Format, address: Int, loads: Loads, offset = 0): Int[] {
  const count = wordCount(format);
  if (count === 1) return [loads.word(address, offset)];
  if (count === 2) return [...loads.pair(address, offset)];
  const words: Int[] = [];
  while (words.length < count) words.push(...loads.four(address, offset + 4 * words.length));
  return words.slice(0, count);
}

/** Writes the texel's own bytes and no others. */
export function storeTexel({ bytes }: Format, address: Int, words: readonly Int[], offset = 0): void {
  for (let at = 0; at < bytes; ) {
    const rest = words[at >> 2].shr(8 * (at & 3));
    const size = bytes - at >= 4 ? 4 : bytes - at >= 2 ? 2 : 1;
    (size === 4 ? store.word : size === 2 ? store.half : store.byte)(address, rest, offset + at);
    at += size;
  }
}
