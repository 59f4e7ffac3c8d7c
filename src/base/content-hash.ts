/**
 * 128 well-mixed bits as hexadecimal. It tells contents apart and detects damage, but does not resist forgery.
 * Importing `node:crypto` would take longer than all the hashing of a warm start.
 */
export function contentHash(...parts: readonly (string | ArrayBufferView)[]): string {
  const state = Int32Array.of(1, 2, 3, 4);
  for (const part of parts) {
    const bytes =
      typeof part === "string" ? Buffer.from(part) : new Uint8Array(part.buffer, part.byteOffset, part.byteLength);
    // Whole words make a quarter of the steps. The length follows them, and a word of zeros spreads it.
    const words = new Int32Array(Math.ceil(bytes.length / 4) + 2);
    new Uint8Array(words.buffer).set(bytes);
    words[words.length - 2] = bytes.length;
    absorb(state, words);
  }
  return Buffer.from(state.buffer).toString("hex");
}

/** Each step can be undone, so contents that differ in one word never meet. */
function absorb(state: Int32Array, words: Int32Array): void {
  let [a, b, c, d] = state;
  for (let i = 0; i < words.length; i++) {
    a = Math.imul(a + (d ^ words[i]), 0x9e3779b1);
    a ^= a >>> 15;
    b = Math.imul(b + a, 0x85ebca77);
    b ^= b >>> 15;
    c = Math.imul(c + b, 0xc2b2ae3d);
    c ^= c >>> 15;
    d = Math.imul(d + c, 0x27d4eb2f);
    d ^= d >>> 15;
  }
  state.set([a, b, c, d]);
}
