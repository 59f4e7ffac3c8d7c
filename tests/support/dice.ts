/** Random choices that are the same for the same seed. */
export function dice(seed) {
  let state = Math.imul(seed, 0x9e3779b9);
  const next = () => {
    state = (state + 0x6d2b79f5) | 0;
    const stirred = Math.imul(state ^ (state >>> 16), 0x21f0aaad);
    return (Math.imul(stirred ^ (stirred >>> 15), 0x735a2d97) >>> 8) / 2 ** 24;
  };
  const real = (low = 0, high = 1) => low + next() * (high - low);
  /** Both ends are included. */
  const int = (low, high) => Math.floor(real(low, high + 1));
  return { real, int, pick: (list) => list[int(0, list.length - 1)], chance: (odds = 0.5) => next() < odds };
}

export const times = (count, make) => Array.from({ length: count }, (_, i) => make(i));

/** What a seeded test multiplies its number of seeds by. */
export const ROUNDS = Math.ceil(Number(process.env.RASTRUM_FUZZ || 1) / 100);
