import type { Int } from "../../jit/build/mod.ts";

/** Takes the masked bits from `incoming` and the rest from `stored`. */
export const mergeBits = (mask: Int, incoming: Int, stored: Int): Int =>
  mask.constant === -1 ? incoming : stored.xor(stored.xor(incoming).and(mask));
