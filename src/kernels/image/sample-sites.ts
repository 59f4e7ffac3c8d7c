import { type Float, type Int, type Subroutine, subroutine, tracedSize } from "../../jit/build/mod.ts";
import type { LevelOfDetail, SampleRequest } from "../../shader/environment.ts";
import { DescriptorRecord } from "../abi/descriptors.ts";
import { sample } from "./sample.ts";
import type { Texture } from "./texture.ts";

/** In recorded instructions: about three filtered look-ups. */
const INLINE_BUDGET = 2500;

/**
 * Writes one shader's look-ups. The first few are inlined. The rest call a subroutine for each kind, so that a shader
 * with dozens stays small enough to be compiled quickly, and to be optimised at all.
 */
export class SampleSites {
  readonly #subroutines = new Map<string, Subroutine>();
  #inlined = 0;

  readonly sample = (texture: Texture, request: SampleRequest): Int[] => {
    if (texture.uniform && this.#inlined >= INLINE_BUDGET) return this.#call(texture, request);
    const before = tracedSize();
    const color = sample(texture, request);
    this.#inlined += tracedSize() - before;
    return color;
  };

  #call({ record, ...kind }: Texture, request: SampleRequest): Int[] {
    const inputs: Int[] = [];
    const shape = replaceVariables(request, (word) => {
      inputs.push(word);
      return word;
    });
    // Of a number, only whether it is a constant counts, and which.
    const key = JSON.stringify([kind, { ...shape, image: null, sampler: null }], (name, value) =>
      name === "node" ? (value.constant ?? null) : value,
    );
    const run =
      this.#subroutines.get(key) ??
      subroutine(inputs.length, (words, address) => {
        let next = 0;
        const texture = { ...kind, record: DescriptorRecord.constantAt(address) };
        return sample(
          texture,
          replaceVariables(request, () => words[next++]),
        );
      });
    this.#subroutines.set(key, run);
    return run(inputs, record.address.address());
  }
}

/** A request with each of its numbers replaced, unless it is a constant. They are always visited in the same order. */
function replaceVariables(request: SampleRequest, replace: (word: Int) => Int): SampleRequest {
  const word = (value: Int) => (value.constant === undefined ? replace(value) : value);
  const real = (value: Float) => word(value.bits).asFloat;
  const detail = (lod: LevelOfDetail): LevelOfDetail => {
    if (lod.kind === "gradients") return { ...lod, dx: lod.dx.map(real), dy: lod.dy.map(real) };
    return lod.kind === "explicit" ? { ...lod, lod: real(lod.lod) } : { ...lod, bias: lod.bias && real(lod.bias) };
  };
  const { coordinates, lod, minLod, offset, reference, gather } = request;
  return {
    ...request,
    coordinates: coordinates.map(real),
    lod: detail(lod),
    minLod: minLod && real(minLod),
    offset: offset?.map(word),
    reference: reference && real(reference),
    gather: gather && { ...gather, offsets: gather.offsets?.map((each) => each.map(word)) },
  };
}
