// Vertex input, written from the specification's chapter "Fixed-Function Vertex Processing". It reads a format's
// layout from its name, and shares nothing with the table that the kernels are made from.

/** Its fields from the lowest bit up. */
export function parseFormat(name) {
  const [layout, numeric, packed] = name.split("_");
  const fields = [...layout.matchAll(/([a-z])(\d+)/g)].map(([, letter, bits]) => ({ letter, bits: Number(bits) }));
  if (packed) fields.reverse();
  const bytes = fields.reduce((sum, { bits }) => sum + bits, 0) / 8;
  const type = numeric === "uint" || numeric === "sint" ? numeric : "float";
  return {
    name,
    fields,
    numeric,
    type,
    bytes,
    alignment: packed ? bytes : fields[0].bits / 8,
    wide: fields[0].bits === 64,
  };
}

function floatOf(pattern, exponentBits, fractionBits) {
  const field = (from, bits) => Math.floor(pattern / 2 ** from) % 2 ** bits;
  const [fraction, exponent] = [field(0, fractionBits) / 2 ** fractionBits, field(fractionBits, exponentBits)];
  const [sign, bias] = [field(fractionBits + exponentBits, 1) ? -1 : 1, 2 ** (exponentBits - 1) - 1];
  if (exponent === 2 ** exponentBits - 1) return fraction ? Number.NaN : sign * Infinity;
  return sign * (exponent ? (1 + fraction) * 2 ** (exponent - bias) : fraction * 2 ** (1 - bias));
}

function convert(numeric, letter, bits, pattern, sharedExponent) {
  const signed = pattern >= 2 ** (bits - 1) ? pattern - 2 ** bits : pattern;
  const unorm = pattern / (2 ** bits - 1);
  switch (numeric) {
    case "unorm":
      return unorm;
    case "snorm":
      return Math.max(signed / (2 ** (bits - 1) - 1), -1);
    case "srgb":
      return letter === "a" ? unorm : unorm <= 0.04045 ? unorm / 12.92 : ((unorm + 0.055) / 1.055) ** 2.4;
    case "sfloat":
      return bits === 16 ? floatOf(pattern, 5, 10) : floatOf(pattern, 8, 23);
    case "ufloat":
      return sharedExponent === undefined ? floatOf(pattern, 5, bits - 5) : pattern * 2 ** (sharedExponent - 15 - 9);
    default:
      return numeric.startsWith("s") ? signed : pattern;
  }
}

/** Four numbers; for a 64-bit format, its words as they lie in memory. */
function decode({ fields, numeric, wide }, bytes) {
  if (wide) return [...new Uint32Array(bytes.slice().buffer)];
  let rest = bytes.reduceRight((sum, byte) => (sum << 8n) | BigInt(byte), 0n);
  const patterns = {};
  for (const { letter, bits } of fields) {
    patterns[letter] = Number(BigInt.asUintN(bits, rest));
    rest >>= BigInt(bits);
  }
  return [..."rgba"].map((letter) => {
    const field = fields.find((each) => each.letter === letter);
    return field ? convert(numeric, letter, field.bits, patterns[letter], patterns.e) : Number(letter === "a");
  });
}

/** `binding` is `{ bytes, offset, size, stride, inputRate, divisor }`, with `bytes` null for a null buffer. */
export function fetchAttribute({ format, offset }, binding, { vertexIndex, instanceIndex, firstInstance }) {
  const { bytes, stride, inputRate, divisor } = binding;
  const step = divisor === 0 ? 0 : Math.floor((instanceIndex - firstInstance) / divisor);
  const start = (inputRate === "vertex" ? vertexIndex : firstInstance + step) * stride + offset;
  const inRange = bytes !== null && start + format.bytes <= binding.size;
  const address = binding.offset + start;
  const data = inRange ? bytes.subarray(address, address + format.bytes) : new Uint8Array(format.bytes);
  return { value: decode(format, data), outOfBounds: bytes !== null && !inRange };
}

const count = (length, make) => Array.from({ length: Math.max(Math.floor(length), 0) }, (_, i) => make(i));

/** The section "Primitive Topologies": for `n` vertices, the corners of each primitive, without the adjacent ones. */
const PRIMITIVES = {
  point_list: (n) => count(n, (i) => [i]),
  line_list: (n) => count(n / 2, (i) => [2 * i, 2 * i + 1]),
  line_strip: (n) => count(n - 1, (i) => [i, i + 1]),
  triangle_list: (n) => count(n / 3, (i) => [3 * i, 3 * i + 1, 3 * i + 2]),
  triangle_strip: (n) => count(n - 2, (i) => [i, i + 1 + (i % 2), i + 2 - (i % 2)]),
  triangle_fan: (n) => count(n - 2, (i) => [i + 1, i + 2, 0]),
  line_list_with_adjacency: (n) => count(n / 4, (i) => [4 * i + 1, 4 * i + 2]),
  line_strip_with_adjacency: (n) => count(n - 3, (i) => [i + 1, i + 2]),
  triangle_list_with_adjacency: (n) => count(n / 6, (i) => [6 * i, 6 * i + 2, 6 * i + 4]),
  triangle_strip_with_adjacency: (n) =>
    count((n - 4) / 2, (i) => [2 * i, 2 * i + 2 + 2 * (i % 2), 2 * i + 4 - 2 * (i % 2)]),
};

/** The indices at the corners of all primitives, in order. */
export function assemble(topology, indices, restart) {
  const runs = [[]];
  for (const index of indices) index === restart ? runs.push([]) : runs.at(-1).push(index);
  return runs.flatMap((run) => PRIMITIVES[topology](run.length).flatMap((corners) => corners.map((i) => run[i])));
}
