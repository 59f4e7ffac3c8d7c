import { type Bool, broadcast, choose, type Float, float, type Int } from "../../jit/build/mod.ts";
import { ScreenVertexRecord, type Varying } from "../abi/vertex-layout.ts";
import type { Triangle } from "../tile/pooled-triangle.ts";
import type { Offset } from "../tile/samples.ts";
import { lanesThatAre } from "../triangle.ts";

/** Whether w is the same all over a triangle. */
export const isAffine = ({ qPerX, qPerY }: Triangle): Bool => qPerX.get().bits.or(qPerY.get().bits).shl(1).eq(0);

/**
 * Interpolates a triangle's varyings over a quad, as `first + (dx × perX + dy × perY) / q`, where `q` is 1 / w in units
 * of the first vertex's. A varying that is the same at all three vertices comes out exactly. The same things are asked
 * for again and again: equal code is shared.
 */
export class Interpolator {
  readonly #triangle: Triangle;
  readonly #varyings: readonly Varying[];
  readonly #centre: readonly [Float, Float];
  readonly #usual?: { readonly offset: Offset; readonly steps: readonly Float[] };

  /** With `usual`, a branch spares the division at that offset where w is constant. */
  constructor(
    triangle: Triangle,
    varyings: readonly Varying[],
    centre: readonly [Float, Float],
    usual?: { readonly offset: Offset; readonly isAffine: Bool },
  ) {
    this.#triangle = triangle;
    this.#varyings = varyings;
    this.#centre = centre;
    if (!usual) return;
    const { offset } = usual;
    const distances = this.#distances(offset);
    const corrected = () => this.#steps(offset);
    this.#usual = { offset, steps: choose(usual.isAffine, () => distances, corrected) };
  }

  inverseW(offset: Offset): Float {
    return this.#q(offset).mul(this.#vertices()[0].inverseW.get());
  }

  /** The word with this number among the varyings. */
  varying(word: number, offset: Offset): Int {
    const { weight1PerX, weight1PerY, weight2PerX, weight2PerY } = this.#triangle;
    const { interpolation } = this.#varyings[word];
    const [first, ...others] = this.#vertices();
    // The slopes of four varyings are worked out in one vector.
    const [at, lane] = [word & ~3, word & 3];
    const bases = first.varyings.getQuad(at).asFloat;
    if (interpolation === "flat") return broadcast(bases, lane).bits;
    const [to1, to2] = others.map((vertex) => {
      // A flat integer among them could be a subnormal float, which some processors multiply very slowly.
      const change = lanesThatAre("flat", this.#varyings, at).select(
        float(0),
        vertex.varyings.getQuad(at).asFloat.sub(bases),
      );
      return interpolation === "smooth" ? change : change.mul(first.inverseW.get().div(vertex.inverseW.get()));
    });
    const slopes = [
      [weight1PerX, weight2PerX],
      [weight1PerY, weight2PerY],
    ].map(([a, b]) => to1.mul(a.get()).add(to2.mul(b.get())));
    const [x, y] = interpolation === "smooth" ? this.#steps(offset) : this.#distances(offset);
    return broadcast(bases, lane)
      .add(y.mul(broadcast(slopes[1], lane)))
      .add(x.mul(broadcast(slopes[0], lane))).bits;
  }

  #vertices() {
    return [0, 1, 2].map((corner) => ScreenVertexRecord.constantAt(this.#triangle.vertices.get(corner)));
  }

  /** In pixels, from the first vertex. */
  #distances(offset: Offset): readonly Float[] {
    const { originX, originY } = this.#triangle;
    return [originX, originY].map((origin, axis) => this.#centre[axis].sub(origin.get()).add(offset[axis]));
  }

  #q(offset: Offset): Float {
    const [x, y] = this.#distances(offset);
    return y.mul(this.#triangle.qPerY.get()).add(1).add(x.mul(this.#triangle.qPerX.get()));
  }

  /** The distances, corrected for perspective. */
  #steps(offset: Offset): readonly Float[] {
    if (this.#usual?.offset === offset) return this.#usual.steps;
    return this.#distances(offset).map((distance) => distance.mul(float(1).div(this.#q(offset))));
  }
}
