import { type Bool, choose, type Int, int, loadConstant, quadByQuad, reduceQuad, when } from "../../jit/build/mod.ts";
import type { Format } from "../../vulkan/formats.ts";
import type { VertexAttribute } from "../../vulkan/state.ts";
import { AttributeRecord, BatchRecord, UNBOUNDED } from "../abi/graphics.ts";
import { loadTexel } from "../texel/access.ts";
import { decodeTexel } from "../texel/decode.ts";
import type { ChunkContext } from "./chunk-context.ts";

/** The words that each location gives the shader. */
export type Fetched = ReadonlyMap<number, readonly Int[]>;

/** Fetches the vertex attributes of one chunk. */
export class VertexFetch {
  readonly #context: ChunkContext;
  readonly #attributes: readonly VertexAttribute[];

  constructor(context: ChunkContext, attributes: readonly VertexAttribute[]) {
    this.#context = context;
    this.#attributes = attributes;
  }

  /** `instance` counts from the draw's first. */
  perInstance(instance: Int): Fetched {
    return this.#fetch("instance", (number) => {
      const divisor = this.#source(number).divisor.get();
      const element = divisor.eq(0).select(int(0), instance.divUnsigned(divisor));
      return this.#checkedAddress(number, element.add(this.#context.chunk.baseInstance.get()));
    });
  }

  /** `highest` is the chunk's highest index: where that is in bounds, no vertex needs a check. */
  perVertex(index: Int, highest: Int): Fetched {
    return this.#fetch("vertex", (number) => {
      const unchecked = () => [this.#address(number, index)];
      return choose(this.#inBounds(number, highest), unchecked, () => [this.#checkedAddress(number, index)])[0];
    });
  }

  #fetch(inputRate: VertexAttribute["inputRate"], addressOf: (number: number) => Int): Fetched {
    const fetched = new Map<number, readonly Int[]>();
    this.#attributes.forEach((attribute, number) => {
      if (attribute.inputRate !== inputRate) return;
      const words = convert(attribute.format, addressOf(number));
      for (let i = 0; i < words.length; i += 4) fetched.set(attribute.location + i / 4, words.slice(i, i + 4));
    });
    return fetched;
  }

  #source(number: number) {
    return AttributeRecord.constantAt(this.#context.draw.attributes.get(), number * AttributeRecord.bytes);
  }

  #inBounds(number: number, element: Int): Bool {
    const count = this.#source(number).count.get();
    return element.ltUnsigned(count).or(count.eq(UNBOUNDED));
  }

  #address(number: number, element: Int): Int {
    const { address, stride } = this.#source(number);
    return address.get().add(element.mul(stride.get()));
  }

  /** The element is checked before it is multiplied, so nothing can wrap. One out of bounds reads the zero page. */
  #checkedAddress(number: number, element: Int): Int {
    const inBounds = this.#inBounds(number, element);
    when(inBounds.not(), () => this.#noteStray(number, inBounds.select(int(-1), element)));
    return inBounds.select(this.#address(number, element), int(0));
  }

  #noteStray(number: number, elements: Int): void {
    const { results, job } = this.#context;
    const lowest = reduceQuad(elements, (a, b) => a.minUnsigned(b));
    quadByQuad(() => {
      when(results.strayAttribute.get().eq(0).or(lowest.ltUnsigned(results.strayElement.get())), () => {
        results.strayAttribute.set(number + 1);
        results.strayElement.set(lowest);
      });
    });
    BatchRecord.at(job.batch.get()).hasStrays.set(1);
  }
}

/** 64-bit components pass through as two words each, and missing ones get no default. */
function convert(format: Format, address: Int): readonly Int[] {
  const words = loadTexel(format, address, loadConstant);
  return format.channels[0].bits === 64 ? words : decodeTexel(format, words);
}
