import { broadcast, type Float, float, type Int, type ViewOf } from "../../shader/ir/mod.ts";
import { ScreenVertexRecord, type Varying } from "../geometry/vertex-layout.ts";
import type { TriangleRecord } from "../tile/tile-scratch.ts";
import type { Offset } from "./samples.ts";

/** Interpolates a triangle's varyings over a quad. It asks for the same planes again and again: equal code is shared. */
export class Interpolator {
  readonly #triangle: ViewOf<typeof TriangleRecord>;
  readonly #centre: readonly [Float, Float];

  constructor(triangle: ViewOf<typeof TriangleRecord>, centre: readonly [Float, Float]) {
    this.#triangle = triangle;
    this.#centre = centre;
  }

  inverseW(offset: Offset): Float {
    const { inverseW, inverseWPerX, inverseWPerY } = this.#triangle;
    return inverseW.get().add(this.#along(inverseWPerX.get(), inverseWPerY.get(), offset));
  }

  /** The word with this number among the varyings. */
  varying(word: number, interpolation: Varying["interpolation"], offset: Offset): Int {
    const { vertex0, vertex1, vertex2, weight1PerX, weight1PerY, weight2PerX, weight2PerY } = this.#triangle;
    const [first, ...others] = [vertex0, vertex1, vertex2].map((vertex) => ScreenVertexRecord.constantAt(vertex.get()));
    // Four varyings come in one load, and are subtracted in one instruction.
    const [vector, lane] = [word & ~3, word & 3];
    const bases = first.varyings.getQuad(vector).asFloat;
    const base = broadcast(bases, lane);
    if (interpolation === "flat") return base.bits;
    const slopes = [
      [weight1PerX, weight1PerY],
      [weight2PerX, weight2PerY],
    ];
    // As differences from the first vertex, so that a varying that is the same at all three comes out exactly.
    return others.reduce((sum, vertex, i) => {
      const overW = this.#along(slopes[i][0].get(), slopes[i][1].get(), offset);
      const weight =
        interpolation === "smooth" ? overW.mul(float(1).div(this.inverseW(offset))) : overW.div(vertex.inverseW.get());
      return sum.add(broadcast(vertex.varyings.getQuad(vector).asFloat.sub(bases), lane).mul(weight));
    }, base).bits;
  }

  #along(perX: Float, perY: Float, [offsetX, offsetY]: Offset): Float {
    const [x, y] = this.#centre;
    const { originX, originY } = this.#triangle;
    return perX.mul(x.sub(originX.get()).add(offsetX)).add(perY.mul(y.sub(originY.get()).add(offsetY)));
  }
}
