import { type Float, float, type Int, type IntLike, loadConstant } from "../../jit/build/mod.ts";
import { SAMPLE_LOCATIONS } from "../../vulkan/sample-locations.ts";
import { QUADS_PER_ROW, VECTOR_BYTES } from "../abi/screen.ts";
import { ROW_BYTES, TileScratch } from "../abi/tile-scratch.ts";

/** In pixels, from the pixel's centre. */
export type Offset = readonly [x: Float, y: Float];

export interface Sample {
  readonly index: IntLike;
  readonly offset: Offset;
}

export function fixedSamples(count: number): Sample[] {
  return SAMPLE_LOCATIONS[count].map(([x, y], index) => ({
    index,
    offset: [float(x / 16 - 0.5), float(y / 16 - 0.5)],
  }));
}

/** A sample whose number is known only when the kernel runs. One that does not exist lies at the centre. */
export function sampleAt(count: number, index: Int): Sample {
  const along = (axis: number) =>
    fixedSamples(count).reduce((so, sample) => index.eq(sample.index).select(sample.offset[axis], so), float(0));
  return { index, offset: [along(0), along(1)] };
}

/** The centres of a quad's pixels, from its offset in a plane; or from its row's offset and its own in the row. */
export function pixelCentres(scratch: Int, quad: Int, column = quad.and(ROW_BYTES - 1)): readonly [Float, Float] {
  const { columns, rows } = TileScratch.offsets;
  const row = quad.divUnsigned(QUADS_PER_ROW).and(ROW_BYTES - VECTOR_BYTES);
  return [loadConstant.quad(scratch.add(column), columns).asFloat, loadConstant.quad(scratch.add(row), rows).asFloat];
}
