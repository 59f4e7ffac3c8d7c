const MULTIPLIERS = [0x9e3779b1, 0x85ebca77, 0xc2b2ae3d, 0x27d4eb2f];

/**
 * 128 well-mixed bits as hexadecimal. It tells contents apart and detects damage, but does not resist forgery.
 * Importing `node:crypto` would take longer than everything else in a warm compile.
 */
export function contentHash(...parts: readonly (string | Uint8Array | Uint32Array)[]): string {
  const state = Int32Array.from(MULTIPLIERS);
  const absorb = (unit: number) => {
    let carry = state[3] ^ unit;
    for (let i = 0; i < 4; i++) {
      carry = Math.imul(state[i] + carry, MULTIPLIERS[i]);
      carry ^= carry >>> 15;
      state[i] = carry;
    }
  };
  for (const part of parts) {
    if (typeof part === "string") for (let i = 0; i < part.length; i++) absorb(part.charCodeAt(i));
    else for (let i = 0; i < part.length; i++) absorb(part[i]);
    absorb(part.length);
  }
  return Array.from(state, (word) => (word >>> 0).toString(16).padStart(8, "0")).join("");
}
