// A rasterizer in double precision, written from the specification's chapters "Rasterization", "Fragment Operations"
// and "The Framebuffer". Vertices are `{ x, y, z, w, color }` in framebuffer coordinates, on the sub-pixel grid, so
// every edge function is exact. State is spelt as in a scene's pipeline.

/** The table "Standard sample locations". */
export const STANDARD_SAMPLES = {
  1: [[0.5, 0.5]],
  2: [
    [0.75, 0.75],
    [0.25, 0.25],
  ],
  4: [
    [0.375, 0.125],
    [0.875, 0.375],
    [0.125, 0.625],
    [0.625, 0.875],
  ],
  8: [
    [0.5625, 0.3125],
    [0.4375, 0.6875],
    [0.8125, 0.5625],
    [0.3125, 0.1875],
    [0.1875, 0.8125],
    [0.0625, 0.4375],
    [0.6875, 0.9375],
    [0.9375, 0.0625],
  ],
};

export const clamp = (x, low = 0, high = 1) => Math.min(Math.max(x, low), high);
export const toSrgb = (c) => (c <= 0.0031308 ? 12.92 * c : 1.055 * c ** (1 / 2.4) - 0.055);
export const fromSrgb = (c) => (c <= 0.04045 ? c / 12.92 : ((c + 0.055) / 1.055) ** 2.4);

const cross = (a, b, x, y) => (b.x - a.x) * (y - a.y) - (b.y - a.y) * (x - a.x);

/** The specification's signed area: positive is counter-clockwise. */
export const signedArea = ([a, b, c]) => -0.5 * cross(a, b, c.x, c.y);

function barycentric([a, b, c], x, y) {
  const whole = cross(a, b, c.x, c.y);
  return [cross(b, c, x, y) / whole, cross(c, a, x, y) / whole, cross(a, b, x, y) / whole];
}

/** A point on an edge belongs to the triangle that lies to the right of it, or else below it. */
export function covers(triangle, x, y) {
  const turn = -Math.sign(signedArea(triangle));
  return triangle.every((from, i) => {
    const to = triangle[(i + 1) % 3];
    return turn * (cross(from, to, x, y) || from.y - to.y || to.x - from.x) > 0;
  });
}

const weighted = (weights, values) => weights.reduce((sum, weight, i) => sum + weight * values[i], 0);

export function interpolate(triangle, x, y, pick, perspective = true) {
  const weights = barycentric(triangle, x, y).map((weight, i) => (perspective ? weight / triangle[i].w : weight));
  return weighted(weights, triangle.map(pick)) / weighted(weights, [1, 1, 1]);
}

export const COMPARE = {
  never: () => false,
  less: (a, b) => a < b,
  equal: (a, b) => a === b,
  less_or_equal: (a, b) => a <= b,
  greater: (a, b) => a > b,
  not_equal: (a, b) => a !== b,
  greater_or_equal: (a, b) => a >= b,
  always: () => true,
};

const STENCIL = {
  keep: (stored) => stored,
  zero: () => 0,
  replace: (_, reference) => reference,
  increment_and_clamp: (stored) => Math.min(stored + 1, 255),
  decrement_and_clamp: (stored) => Math.max(stored - 1, 0),
  invert: (stored) => 255 - stored,
  increment_and_wrap: (stored) => (stored + 1) % 256,
  decrement_and_wrap: (stored) => (stored + 255) % 256,
};

function factor(name, channel, colors) {
  if (name.startsWith("one_minus_")) return 1 - factor(name.replace("one_minus_", ""), channel, colors);
  if (name === "src_alpha_saturate") return channel === 3 ? 1 : Math.min(colors.src[3], 1 - colors.dst[3]);
  const [which, part] = name.split("_");
  return part ? colors[which][part === "alpha" ? 3 : channel] : Number(name === "one");
}

/** `colors` has `src`, `dst`, and where they are used `src1` and `constant`. `inRange` clamps a factor. */
export function blend(state, colors, inRange = (weight) => weight) {
  return colors.src.map((source, i) => {
    const destination = colors.dst[i];
    if (!(state.colorWriteMask ?? "rgba").includes("rgba"[i])) return destination;
    if (!state.blendEnable) return source;
    const part = i < 3 ? "Color" : "Alpha";
    const s = source * inRange(factor(state[`src${part}BlendFactor`], i, colors));
    const d = destination * inRange(factor(state[`dst${part}BlendFactor`], i, colors));
    const [min, max] = [Math.min(source, destination), Math.max(source, destination)];
    return { add: s + d, subtract: s - d, reverse_subtract: d - s, min, max }[
      state[`${part.toLowerCase()}BlendOp`] ?? "add"
    ];
  });
}

function passesTests(state, face, sample, depth) {
  if (state.depthBoundsTestEnable && (sample.depth < state.minDepthBounds || sample.depth > state.maxDepthBounds))
    return false;
  const depthPasses = !state.depthTestEnable || COMPARE[state.depthCompareOp ?? "less"](depth, sample.depth);
  if (state.stencilTestEnable) {
    const { compareOp, compareMask, writeMask, reference, failOp, depthFailOp, passOp } = state[face];
    const passes = COMPARE[compareOp](reference & compareMask, sample.stencil & compareMask);
    const next = STENCIL[passes ? (depthPasses ? passOp : depthFailOp) : failOp](sample.stencil, reference);
    sample.stencil = (next & writeMask) | (sample.stencil & ~writeMask);
    if (!passes) return false;
  }
  if (depthPasses && state.depthTestEnable && state.depthWriteEnable) sample.depth = depth;
  return depthPasses;
}

/** One colour attachment of floats, with depth and stencil. */
export class ModelFramebuffer {
  constructor([width, height], samples = 1) {
    Object.assign(this, { width, height, samples });
    this.all = Array.from({ length: width * height * samples }, () => ({
      color: [0, 0, 0, 0],
      depth: 1,
      stencil: 0,
      passes: 0,
    }));
  }

  at(x, y, sample = 0) {
    return this.all[(y * this.width + x) * this.samples + sample];
  }

  /** `shade(triangle, x, y)` gives `{ color, depth }`, or nothing to discard. Without a depth, the first vertex's counts. */
  draw(vertices, pipeline, shade, [left, top, width, height] = [0, 0, this.width, this.height]) {
    const { rasterization = {}, depthStencil = {}, colorBlend = {} } = pipeline;
    for (let first = 0; first < vertices.length; first += 3) {
      const triangle = vertices.slice(first, first + 3);
      const face = signedArea(triangle) > 0 === (rasterization.frontFace !== "clockwise") ? "front" : "back";
      if (rasterization.cullMode?.includes(face)) continue;
      const range = (axis, start, end) => {
        const places = triangle.map((vertex) => Math.floor(vertex[axis]));
        return [Math.max(Math.min(...places), start), Math.min(Math.max(...places) + 1, end)];
      };
      const [[x0, x1], [y0, y1]] = [range("x", left, left + width), range("y", top, top + height)];
      for (let y = y0; y < y1; y++) {
        for (let x = x0; x < x1; x++) {
          STANDARD_SAMPLES[this.samples].forEach(([dx, dy], index) => {
            const shaded = covers(triangle, x + dx, y + dy) && shade(triangle, x, y);
            const sample = this.at(x, y, index);
            if (!shaded || !passesTests(depthStencil, face, sample, shaded.depth ?? triangle[0].z)) return;
            sample.color = blend(colorBlend.attachments?.[0] ?? {}, { src: shaded.color, dst: sample.color });
            sample.passes++;
          });
        }
      }
    }
  }
}
