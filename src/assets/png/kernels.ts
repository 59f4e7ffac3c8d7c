import {
  bytes,
  defineKernel,
  forRange,
  halves,
  type Int,
  int,
  type Kernel,
  load,
  perLane,
  pickBytes,
  QUAD,
  store,
  variable,
} from "../../jit/build/mod.ts";

/** These kernels work on the bytes of one quad at a time. */
export const VECTOR_BYTES = 4 * QUAD;

const SWAP_PAIRS = [0, 4, 8, 12].map((first) => 0x02030001 + 0x01010101 * first);

const distance = (x: Int, y: Int) => bytes.subSaturate(x, y).or(bytes.subSaturate(y, x));
const atMost = (x: Int, y: Int) => bytes.eq(bytes.min(x, y), x);
const choose = (mask: Int, x: Int, y: Int) => x.and(mask).or(y.andNot(mask));

/**
 * `(row, above, to, length)`: applies the Paeth filter, and makes 16-bit samples big-endian. It expects zeros before
 * both rows, and reads and writes up to 15 bytes past `length`.
 */
export function filterKernel(pixelBytes: number, sampleBytes: number): Kernel {
  return defineKernel(QUAD, (row, above, to, length) =>
    forRange(0, length, VECTOR_BYTES, (offset) => {
      const [[left, own], [corner, up]] = [row, above].map((start) =>
        [0, pixelBytes].map((ahead) => load.quad(start.sub(pixelBytes).add(offset), ahead)),
      );
      // The predictor is the neighbour nearest to left + up − corner. The corner's distance is
      // |(up − corner) + (left − corner)|, which may saturate without changing the choice.
      const [toLeft, toUp] = [distance(up, corner), distance(left, corner)];
      const signsDiffer = atMost(corner, up).xor(atMost(corner, left));
      const toCorner = choose(signsDiffer, distance(toLeft, toUp), bytes.addSaturate(toLeft, toUp));
      const upOrCorner = choose(atMost(toUp, toCorner), up, corner);
      const residue = bytes.sub(own, choose(atMost(toLeft, bytes.min(toUp, toCorner)), left, upOrCorner));
      store.quad(to.add(offset), sampleBytes === 2 ? pickBytes(residue, perLane(SWAP_PAIRS)) : residue);
    }),
  );
}

/** The most that the checksum kernel takes at once. Its lanes then stay below 2³²: 1020 × 2048² / 2. */
export const CHECKSUM_RUN_BYTES = 2048 * VECTOR_BYTES;

/**
 * `(from, length, to)`: stores three vectors whose lanes add up to: the sum of the bytes; the sum, over the vectors,
 * of all bytes before each; and the sum of each byte times its distance from its vector's end. Adler-32 follows.
 */
export function checksumKernel(): Kernel {
  return defineKernel(QUAD, (from, length, to) => {
    const [sum, earlier, weighted] = [int(0), int(0), int(0)].map(variable);
    const weights = (first: number) => perLane([0, 4, 8, 12].map((i) => (first - i) | ((first - i - 2) << 16)));
    forRange(0, length, VECTOR_BYTES, (offset) => {
      const words = load.quad(from.add(offset));
      const [even, odd] = [words.and(0x00ff00ff), halves.shr(words, 8)];
      earlier.update((total) => total.add(sum.get()));
      sum.update((total) => total.add(halves.dot(halves.add(even, odd), 0x00010001)));
      weighted.update((total) => total.add(halves.dot(even, weights(16)).add(halves.dot(odd, weights(15)))));
    });
    [sum, earlier, weighted].forEach((total, i) => store.quad(to, total.get(), i * VECTOR_BYTES));
  });
}
