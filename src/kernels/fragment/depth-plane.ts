import type { Float } from "../../jit/build/mod.ts";
import type { Triangle } from "../tile/pooled-triangle.ts";
import type { Sample } from "./samples.ts";

/**
 * A triangle's depth at a sample of the pixel with this centre. Every kernel rounds the same way, so a triangle that is
 * drawn again with another pipeline passes an `equal` test.
 */
export function depthPlane(triangle: Triangle): (x: Float, y: Float, sample?: Sample) => Float {
  const [originX, originY, z, perX, perY] = [
    triangle.originX,
    triangle.originY,
    triangle.z,
    triangle.zPerX,
    triangle.zPerY,
  ].map((field) => field.get());
  return (x, y, sample) => {
    const atCentre = z.add(perY.mul(y.sub(originY))).add(perX.mul(x.sub(originX)));
    if (!sample || sample.offset.every(({ constant }) => constant === 0)) return atCentre;
    return atCentre.add(perX.mul(sample.offset[0]).add(perY.mul(sample.offset[1])));
  };
}
