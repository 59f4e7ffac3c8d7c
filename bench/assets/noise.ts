/** A number in [0, 1) that depends on its integer arguments alone. */
export function hash(x: number, y = 0, z = 0): number {
  let bits = Math.imul(x, 0x9e3779b1) ^ Math.imul(y, 0x85ebca77) ^ Math.imul(z, 0xc2b2ae3d);
  bits = Math.imul(bits ^ (bits >>> 16), 0x21f0aaad);
  bits = Math.imul(bits ^ (bits >>> 15), 0x735a2d97);
  return ((bits ^ (bits >>> 15)) >>> 0) / 2 ** 32;
}

export const mix = (from: number, to: number, t: number): number => from + (to - from) * t;

/** Hashes at whole coordinates, eased between. */
function valueNoise(x: number, y: number, z: number): number {
  const [i, j, k] = [Math.floor(x), Math.floor(y), Math.floor(z)];
  const ease = (t: number) => t * t * (3 - 2 * t);
  const row = (b: number, c: number) => mix(hash(i, b, c), hash(i + 1, b, c), ease(x - i));
  const slice = (c: number) => mix(row(j, c), row(j + 1, c), ease(y - j));
  return mix(slice(k), slice(k + 1), ease(z - k));
}

/** Five octaves of noise, between -1 and 1. */
export function noise(x: number, y: number, z = 0): number {
  let sum = 0;
  for (let scale = 1; scale <= 16; scale *= 2) sum += (valueNoise(x * scale, y * scale, z * scale) - 0.5) / scale;
  return sum;
}
