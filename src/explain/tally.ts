import type { BeginPass, Draw, Origin } from "../commands/command-buffer.ts";
import type { Counters } from "../device/statistics.ts";
import { bitsToFloat } from "../jit/ir/operations.ts";
import {
  CENSUS,
  ColorCensusRecord,
  PRIMITIVE_LOSSES,
  PrimitiveCensusRecord,
  SAMPLE_LOSSES,
  SampleCensusRecord,
} from "../kernels/abi/census.ts";
import type { ColorFunnel, Funnel, Range } from "../report/funnel.ts";
import type { Heap } from "../runtime/heap.ts";
import { shaderType } from "../vulkan/formats.ts";

const PRIMITIVE = PrimitiveCensusRecord.wordOffsets;
const SAMPLE = SampleCensusRecord.wordOffsets;
const COLOR = ColorCensusRecord.wordOffsets;
const SAMPLES_AT = CENSUS.samples / 4;
const colorAt = (location: number) => (CENSUS.colors + location * ColorCensusRecord.bytes) / 4;

/** In each part of an entry, the counts come before the ranges. */
function isOfRange(word: number): boolean {
  if (word < SAMPLES_AT) return word >= PRIMITIVE.clip;
  if (word < colorAt(0)) return word - SAMPLES_AT >= SAMPLE.depth;
  return (word - colorAt(0)) % (ColorCensusRecord.bytes / 4) >= COLOR.source;
}

const floatOfKey = (key: number) => bitsToFloat(key >>> 31 ? key ^ (1 << 31) : ~key) + 0;
const sum = (counts: object) => Object.values(counts).reduce((a: number, b: number) => a + b, 0);

/** The sum of the census entries of some chunks. */
export class Tally {
  readonly draw: Origin & Draw;
  readonly pass: BeginPass;
  /** One for each execution. They are complete only when its chunks are. */
  readonly counters = new Set<Counters>();
  readonly #words: number[];

  constructor(draw: Origin & Draw, pass: BeginPass) {
    this.draw = draw;
    this.pass = pass;
    this.#words = new Array(colorAt(pass.colors.length)).fill(0);
  }

  /** Adds the entry at an address, and clears it for the next batch. */
  take({ ints }: Heap, address: number): void {
    const [words, start] = [this.#words, address >>> 2];
    for (let i = 0; i < words.length; i++) {
      const word = ints[start + i] >>> 0;
      if (word !== 0) words[i] = isOfRange(i) ? Math.max(words[i], word) : words[i] + word;
    }
    ints.fill(0, start, start + CENSUS.bytes / 4);
  }

  funnel(): Funnel {
    const total = (name: "vertices" | "primitives" | "primitivesMade" | "fragmentsCovered") =>
      [...this.counters].reduce((so, counters) => so + counters[name], 0);
    const losses = (names: readonly string[], count: (i: number) => number) =>
      Object.fromEntries(names.map((name, i) => [name, count(i)] as const).filter(([, lost]) => lost > 0));
    const primitivesLost = losses(PRIMITIVE_LOSSES, (i) => this.#words[PRIMITIVE.lost + i]);
    const samplesLost = losses(SAMPLE_LOSSES, (i) => this.#count(SAMPLES_AT + SAMPLE.lost + 2 * i));
    const samples = this.#count(SAMPLES_AT + SAMPLE.covered);
    const ranges = (word: number, length: number) =>
      this.#range(word) && Array.from({ length }, (_, i): Range => this.#range(word + 2 * i) ?? [0, 0]);
    return {
      vertices: total("vertices"),
      primitives: total("primitives"),
      primitivesMade: total("primitivesMade"),
      primitivesLost,
      primitivesKept: total("primitivesMade") - sum(primitivesLost),
      fragments: total("fragmentsCovered"),
      samples,
      samplesLost,
      samplesPassed: samples - sum(samplesLost),
      colors: this.#colors(),
      clipRanges: ranges(PRIMITIVE.clip, 4),
      normalizedRanges: ranges(PRIMITIVE.normalized, 3),
      failed: this.#failed(),
    };
  }

  #count(word: number): number {
    return this.#words[word] + 2 ** 32 * this.#words[word + 1];
  }

  #range(word: number, value = floatOfKey): Range | undefined {
    const [greatest, least] = this.#words.slice(word, word + 2);
    return greatest || least ? [value(~least >>> 0), value(greatest)] : undefined;
  }

  #colors(): ColorFunnel[] {
    return this.pass.colors.flatMap((attachment, location) => {
      if (!attachment) return [];
      const { name, format } = attachment.target.image;
      const at = colorAt(location);
      const written = this.#count(at + COLOR.written);
      const hasFloats = written > 0 && shaderType(format) === "float";
      return {
        location,
        image: name,
        written,
        changed: this.#count(at + COLOR.changed),
        notANumber: hasFloats ? this.#count(at + COLOR.notANumber) : 0,
        source: hasFloats ? [0, 1, 2, 3].map((i) => this.#range(at + COLOR.source + 2 * i) ?? null) : undefined,
      };
    });
  }

  #failed(): Funnel["failed"] {
    const depth = this.#range(SAMPLES_AT + SAMPLE.depth);
    if (!depth) return undefined;
    const { depthTestEnable, depthBoundsTestEnable, stencilTestEnable } = this.draw.state.depthStencil;
    const bits = Number(/d(16|24)_unorm/.exec(this.pass.depth?.target.image.format.name ?? "")?.[1] ?? 0);
    const depthOf = (word: number) => (bits ? (word % 2 ** bits) / (2 ** bits - 1) : bitsToFloat(word));
    const readsDepth = this.pass.depth && (depthTestEnable || depthBoundsTestEnable);
    return {
      depth,
      storedDepth: readsDepth ? this.#range(SAMPLES_AT + SAMPLE.storedDepth, depthOf) : undefined,
      storedStencil: stencilTestEnable ? this.#range(SAMPLES_AT + SAMPLE.storedStencil, Number) : undefined,
    };
  }
}
